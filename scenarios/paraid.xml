<scenario version="3" disk="cheetah-10k7" disks="8" size="233GB">
  <client name="users" stand-in="on" rate="20" spacing="exponential" requests="72000"
          request-size="24K" read-fraction="0.62" run="2"/>
  <client name="rush" stand-in="on" rate="700" spacing="exponential" requests="84000"
          request-size="24K" read-fraction="0.62" run="2" start="30min"/>

  <experiment title="Buckets among the data make PARAID's low gear faster at the same energy"
              source="Pro-active storage thesis, section 7.4.4 and Figures 34 and 35">
    <about>
      Eight disks in RAID 0, of which a low gear stops two. The data takes the first fifth of each
      disk. PARAID keeps its copies of the stopped disks at the middle of the others, and e-PARAID
      in a bucket after every 32 stripe units.

      The thesis plays five traces of Microsoft Research's servers; give one with --trace. Without
      it, a generated file server stands in for an hour, with the request size and the share of
      reads of the thesis's usr0. It has 20 requests a second at random times, in runs of two
      anywhere in the volume, and a rush of 700 more a second for two minutes. The thesis names
      neither its drive nor its thresholds.
    </about>

    <variant name="raid" title="RAID 0"/>
    <variant name="paraid" title="PARAID" layout="paraid" gears="6"/>
    <variant name="e-paraid" title="e-PARAID" layout="e-paraid" gears="6"/>
    <live duration="70s"/>

    <measure name="response" title="Mean request" unit="ms" value="mean_ms"/>
    <measure name="median" title="Median" unit="ms" value="p50_ms"/>
    <measure name="seek" title="Mean seek" unit="ms"
             value="1000 * disk.seek_s / (disk.media_reads + disk.media_writes)"/>
    <measure name="energy" title="Energy" unit="% of RAID's"
             value="100 * energy.joules / energy.joules[raid]"/>
    <measure name="shifts" title="Shifts" value="array.shifts_up + array.shifts_down"/>
    <measure name="copied" title="Copied at shifts" unit="MB" value="array.copied_bytes / 1000000"/>

    <claim name="response" title="e-PARAID's mean request is faster than PARAID's"
           paper="10 to 27% faster" unit="%" at-least="10"
           value="100 * (1 - response[e-paraid] / response[paraid])"/>
    <claim name="energy" title="e-PARAID takes the energy that PARAID does"
           paper="The same" unit="% more" at-least="-2" at-most="2"
           value="100 * (energy[e-paraid] / energy[paraid] - 1)"/>

    <figure name="energy" kind="bars" y="energy" title="Energy (Figure 34a of the thesis)."/>
    <figure name="response" kind="bars" y="response" title="Mean response time (Figure 34b)."/>
    <figure name="seek" kind="bars" y="seek" title="Seeks (compare Figure 35a)."/>
    <figure name="latencies" kind="distribution" log="x" title="Latencies (Figure 35b)."/>
  </experiment>
</scenario>
