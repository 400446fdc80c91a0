<scenario version="2" disk="barracuda-250g" luns="8" duration="80s">
  <client name="s1" lun="1" pattern="sequential" request-size="64K" depth="2"/>
  <client name="s2" lun="2" pattern="sequential" request-size="64K" depth="2"/>
  <client name="s3" lun="3" pattern="sequential" request-size="64K" depth="2"/>
  <client name="s4" lun="4" pattern="sequential" request-size="64K" depth="2"/>
  <client name="s5" lun="5" pattern="sequential" request-size="64K" depth="2"/>
  <client name="s6" lun="6" pattern="sequential" request-size="64K" depth="2"/>
  <client name="s7" lun="7" pattern="sequential" request-size="64K" depth="2"/>
  <client name="s8" lun="8" pattern="sequential" request-size="64K" depth="2"/>

  <experiment title="Scans that share a disk each keep most of their share of its speed"
              source="Argon (Wachs et al., FAST 2007), sections 5.2 and 5.3">
    <about>
      Each client reads its own part of the disk in sequence, 64 KiB at a time. Two such scans make
      the head go back and forth. Argon prefetches megabytes for each, and gives each the disk in turn.

      The paper's clients read through Linux's read-ahead; here each keeps two requests in flight,
      which is what that sends. A drive that sorts its queue then stays with one scan until the other
      has waited for about half a second, so FIFO loses speed only with one request in flight. The
      claim for two scans must therefore hold with one request in flight as well as with two.

      Each scan is compared with itself alone, since they lie in different zones. For the curve the
      quanta are off, so that the prefetch alone does the work. Runs last about forty rounds of
      quanta, so that one quantum more or less hardly counts.
    </about>

    <sweep name="who" title="Scan" key="only" values="s1 s2 s3 s4 s5 s6 s7 s8"/>
    <sweep name="prefetch" title="Prefetch size" key="argon.access-size"
           values="256K 512K 1M 2M 4M 8M 16M 32M 64M" live="1M 8M"/>

    <variant name="alone" title="Alone" over="who" duration="5s"/>
    <variant name="fifo" title="Two, FIFO" over="none" only="s1 s2" duration="15s"/>
    <variant name="fifo-one" title="Two, FIFO, one in flight" over="none" only="s1 s2" live="off"
             client.s1.depth="1" client.s2.depth="1"/>
    <variant name="two" title="Two, Argon" over="none" only="s1 s2" scheduler="argon" duration="20s"/>
    <variant name="two-one" title="Two, Argon, one in flight" over="none" only="s1 s2" scheduler="argon"
             duration="20s" client.s1.depth="1" client.s2.depth="1"/>
    <variant name="fifo-four" title="Four, FIFO" over="none" only="s1 s2 s3 s4" duration="40s" live="off"/>
    <variant name="four" title="Four, Argon" over="none" only="s1 s2 s3 s4" scheduler="argon"
             duration="40s"/>
    <variant name="fifo-eight" title="Eight, FIFO" over="none" live="off"/>
    <variant name="eight" title="Eight, Argon" over="none" scheduler="argon"/>
    <variant name="prefetch" title="Two, prefetch only" over="prefetch" only="s1 s2" scheduler="argon"
             argon.quanta="off" duration="12s"/>

    <measure name="total" title="All scans" unit="MB/s" value="bytes_per_s / 1e6"/>
    <measure name="worst" title="Worst read" unit="ms" value="max_ms"/>
    <measure name="s1" title="Scan 1" unit="of alone"
             value="clients.s1.bytes_per_s / mean(clients.s1.bytes_per_s[alone])"/>
    <measure name="s2" title="Scan 2" unit="of alone"
             value="clients.s2.bytes_per_s / mean(clients.s2.bytes_per_s[alone])"/>
    <measure name="s3" title="Scan 3" unit="of alone"
             value="clients.s3.bytes_per_s / mean(clients.s3.bytes_per_s[alone])"/>
    <measure name="s4" title="Scan 4" unit="of alone"
             value="clients.s4.bytes_per_s / mean(clients.s4.bytes_per_s[alone])"/>
    <measure name="s5" title="Scan 5" unit="of alone"
             value="clients.s5.bytes_per_s / mean(clients.s5.bytes_per_s[alone])"/>
    <measure name="s6" title="Scan 6" unit="of alone"
             value="clients.s6.bytes_per_s / mean(clients.s6.bytes_per_s[alone])"/>
    <measure name="s7" title="Scan 7" unit="of alone"
             value="clients.s7.bytes_per_s / mean(clients.s7.bytes_per_s[alone])"/>
    <measure name="s8" title="Scan 8" unit="of alone"
             value="clients.s8.bytes_per_s / mean(clients.s8.bytes_per_s[alone])"/>

    <claim name="two" title="Each of two scans keeps 0.9 of its half, with one or two requests in flight"
           paper="A ninth each without Argon; 0.9 of a half with 8 MB of prefetch"
           value="2 * least(s1[two|two-one], s2[two|two-one])" unit="of its share" at-least="0.9"/>
    <claim name="four" title="Each of four keeps 0.9 of its quarter" paper="Not measured"
           value="4 * least(s1[four], s2[four], s3[four], s4[four])" unit="of its share" at-least="0.9"/>
    <claim name="eight" title="Each of eight keeps 0.9 of its eighth" paper="Not measured"
           value="8 * least(s1[eight], s2[eight], s3[eight], s4[eight], s5[eight], s6[eight], s7[eight], s8[eight])"
           unit="of its share" at-least="0.9"/>
    <claim name="curve" title="Speed rises with the prefetch size (Kendall's tau)"
           paper="Efficiency is 0.9 at 8 MB, and full from 32 MB"
           value="trend(total[prefetch], prefetch)" at-least="0.8"/>

    <figure name="prefetch" along="prefetch" y="s1[prefetch] + s2[prefetch]" log="x"
            y-label="Efficiency" title="Efficiency of two scans against the prefetch size (Figure 8 of the paper)."/>
    <figure name="total" kind="bars" y="total[fifo|two|four|eight]" title="Speed of all scans together."/>
  </experiment>
</scenario>
