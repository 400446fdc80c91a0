<scenario version="2" disk="barracuda-250g" luns="2" size="56GB" duration="2min">
  <client name="deep" lun="1" request-size="64K" depth="27"/>
  <client name="single" lun="2" request-size="64K"/>

  <experiment title="Quanta keep a deep queue from starving a client with one request"
              source="Argon (Wachs et al., FAST 2007), sections 5.2 and 5.3">
    <about>
      Two clients read 64 KiB blocks at random from 56 GB each. One keeps 27 requests outstanding,
      and the other one.

      The paper's quanta are 140 ms. This drive sorts its queue by positioning time, so the deep
      client is much faster than the other when alone, and loses some of that each time its queue
      drains at the end of a quantum. With 140 ms it keeps less than 0.9 of its half, as the curve
      shows, so the claim is judged with the longer quantum that Argon chooses for this drive.
    </about>

    <sweep name="who" title="Client" key="only" values="deep single"/>
    <sweep name="quantum" title="Quantum" key="argon.quantum"
           values="20ms 40ms 70ms 140ms 280ms 560ms 1120ms" live="140ms 560ms"/>

    <variant name="alone" title="Alone" over="who"/>
    <variant name="fifo" title="FIFO" over="none"/>
    <variant name="argon" title="Argon" over="none" scheduler="argon"/>
    <variant name="fixed" title="Fixed quanta" over="quantum" scheduler="argon"/>
    <live duration="30s"/>

    <measure name="deep" title="27 outstanding" unit="of alone"
             value="clients.deep.bytes_per_s / mean(clients.deep.bytes_per_s[alone])"/>
    <measure name="single" title="1 outstanding" unit="of alone"
             value="clients.single.bytes_per_s / mean(clients.single.bytes_per_s[alone])"/>
    <measure name="worse" title="The worse of the two" unit="of its share" value="2 * least(deep, single)"/>
    <measure name="wait" title="p99 with 1 outstanding" unit="ms" value="clients.single.p99_ms"/>

    <claim name="shares" title="Each keeps 0.9 of its half" paper="27 outstanding requests starve 1; with quanta each gets nearly half"
           value="worse[argon]" unit="of its share" at-least="0.9"/>
    <claim name="curve" title="Efficiency rises with the quantum (Kendall's tau)"
           paper="0.9 with 32 requests a quantum, and full with 128"
           value="trend(worse[fixed], quantum)" at-least="0.8"/>

    <figure name="quantum" along="quantum" y="worse[fixed]" log="x"
            title="Efficiency against the quantum (Figure 9 of the paper)."/>
    <figure name="single" kind="bars" y="single[fifo|argon]"
            title="Speed of the client with one request outstanding."/>
  </experiment>
</scenario>
