<scenario version="2" disk="cheetah-10k7" luns="3" duration="2min" scheduler="qbox" shares="40,30,30">
  <client name="a" lun="1" depth="66" request-size="32K" pattern="sequential"/>
  <client name="b" lun="2" depth="66" request-size="32K" pattern="sequential"/>
  <client name="random" lun="3" depth="66" request-size="32K"/>

  <experiment title="A random stream collapses sequential ones unless shares are of time"
              source="QBox (Skourtis, Kato and Brandt, HPDC 2012), section 4.5">
    <about>
      Two sequential streams have 40 and 30% of a disk, and a random one has 30%. If those are
      shares of throughput, each sequential request has to wait for its part of a seek.

      The paper replays two days of the Deasna2 NFS trace, which is mostly sequential in requests of
      32 or 64 KB, with 200 requests outstanding. Here the streams are generated.
    </about>

    <sweep name="who" title="Stream" key="only" values="a b"/>
    <variant name="alone" title="Alone" over="who" scheduler="fifo"/>
    <variant name="throughput" title="Shares of throughput" over="none" qbox.basis="throughput"/>
    <variant name="qbox" title="QBox" over="none"/>
    <live duration="20s"/>

    <measure name="a" title="Stream A" unit="of its share"
             value="clients.a.bytes_per_s[throughput|qbox] / mean(clients.a.bytes_per_s[alone]) / 0.4"/>
    <measure name="b" title="Stream B" unit="of its share"
             value="clients.b.bytes_per_s[throughput|qbox] / mean(clients.b.bytes_per_s[alone]) / 0.3"/>
    <measure name="random" title="Random stream" unit="IOPS" value="clients.random.requests_per_s"/>

    <claim name="isolation" title="Sequential streams keep 0.8 of their share of their speed alone"
           paper="They follow their targets under QBox, and collapse under throughput scheduling"
           value="least(a[qbox], b[qbox])" unit="of its share" at-least="0.8"/>

    <figure name="sequential" kind="bars" y="least(a, b)"
            y-label="Of its share of its speed alone" title="The slower sequential stream."/>
  </experiment>
</scenario>
