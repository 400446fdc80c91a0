<scenario version="4" disk="cheetah-10k7" luns="2" size="10GB" duration="2min">
  <client name="base" lun="1" depth="32"/>
  <client name="other" lun="2" depth="32"/>

  <experiment title="Workloads of different kinds interfere on one disk"
              source="FAST (Lin, Mao, Li and Ricci), section 2.1 and Figure 2">
    <about>
      Two workloads share one disk for two minutes, each with 32 requests of 4 KB outstanding in
      its own 10 GB. The base workload is of one of four kinds: random or sequential reads (RR, SR)
      or writes (RW, SW). It runs alone, and beside each kind. A fair share is 50% of alone.

      The paper makes five observations on a real Cheetah 10K.7 under Linux. They come from that
      drive's firmware, of which the paper tells nothing, so each is reported as appearing or absent.
      The profile has its write cache off. The one claim is only that the workloads do interfere:
      each loses at least a tenth of its speed beside each other, and none stops.
    </about>

    <sweep name="pattern" title="Base pattern" key="client.base.pattern" values="random sequential"/>
    <sweep name="reads" title="Base read fraction" key="client.base.read-fraction" values="1 0"/>
    <variant name="alone" title="Alone" only="base"/>
    <variant name="rr" title="Beside random reads"/>
    <variant name="sr" title="Beside sequential reads" client.other.pattern="sequential"/>
    <variant name="rw" title="Beside random writes" client.other.read-fraction="0"/>
    <variant name="sw" title="Beside sequential writes" client.other.pattern="sequential"
             client.other.read-fraction="0"/>
    <live duration="10s"/>

    <measure name="base" title="Base" unit="IOPS" value="clients.base.requests_per_s"/>
    <measure name="other" title="Other" unit="IOPS" value="clients.other.requests_per_s"/>
    <measure name="kept" title="Base" unit="% of alone" value="100 * base / base[alone]"/>
    <measure name="even" title="Slower of the two" unit="% of the faster"
             value="100 * least(base, other) / most(base, other)"/>

    <claim name="matrix" title="Each of the four kinds is slowed, but served, beside each of the four"
           paper="Figure 2" value="kept[rr|sr|rw|sw]" unit="% of alone" at-least="0.01"
           at-most="90"/>
    <claim name="equals-share" observation="on" title="1. Workloads of one kind share fairly"
           paper="Similar IOPS or throughput" unit="%" at-least="90"
           value="least(even[rr, pattern=random, reads=1], even[sr, pattern=sequential, reads=1],
                        even[rw, pattern=random, reads=0], even[sw, pattern=sequential, reads=0])"/>
    <claim name="rw-destroys" observation="on" title="2. Every kind is slowest beside RW"
           paper="The RW bar is the lowest" unit="x" at-most="1"
           value="kept[rw] / least(kept[rr], kept[sr], kept[sw])"/>
    <claim name="sw-suffers" observation="on"
           title="3. Every kind, and SW itself, is fastest beside SW"
           paper="The SW bar is the highest" unit="x" at-least="1"
           value="kept[sw] / most(kept[rr], kept[sr], kept[rw])"/>
    <claim name="sw-adds-up" observation="on" title="4. Two SWs together are faster than one"
           paper="More in all, for up to eight" unit="x" at-least="1"
           value="(base[sw, pattern=sequential, reads=0] + other[sw, pattern=sequential, reads=0])
                  / base[alone, pattern=sequential, reads=0]"/>
    <claim name="reads-do-not-mix" observation="on"
           title="5. When RR and SR share, SR loses more than RR gains"
           paper="Little gain for RR, and a larger drop for SR" unit="points" at-least="0"
           value="kept[sr, pattern=sequential, reads=1] - kept[rr, pattern=sequential, reads=1]
                  - (kept[sr, pattern=random, reads=1] - kept[rr, pattern=random, reads=1])"/>

    <figure name="rr" kind="bars" y="kept[pattern=random, reads=1]"
            title="Random reads (Figure 2a of the paper)."/>
    <figure name="sr" kind="bars" y="kept[pattern=sequential, reads=1]"
            title="Sequential reads (Figure 2b of the paper)."/>
    <figure name="rw" kind="bars" y="kept[pattern=random, reads=0]"
            title="Random writes (Figure 2c of the paper)."/>
    <figure name="sw" kind="bars" y="kept[pattern=sequential, reads=0]"
            title="Sequential writes (Figure 2d of the paper)."/>
  </experiment>
</scenario>
