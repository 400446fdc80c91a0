<scenario version="2" disk="cheetah-10k7" luns="4" duration="48s" scheduler="qbox" shares="70,10,10,10">
  <client name="a" lun="1" depth="50"/>
  <client name="b" lun="2" depth="50" request-size="64K" run="1000000"/>
  <client name="c" lun="3" depth="50" request-size="64K" run="1000000"/>
  <client name="d" lun="4" depth="50" request-size="64K" run="1000000"/>

  <experiment title="QBox gives each client its share of a black box's time"
              source="QBox (Skourtis, Kato and Brandt, HPDC 2012), sections 4.2 to 4.4">
    <about>
      One random and three sequential streams have 70, 10, 10 and 10% of a stripe of disks, and 200
      requests outstanding among them. The measure is the time that the heads really spend on each
      stream's LUN, which the scheduler is not told.

      In the mixed case two streams jump every 20 and 100 requests. In the case with gaps all rest
      for 0.75 s in every 5. The changing targets are those for the first sixth of the run, and then
      10, 40, 25 and 25%, which comes to 20, 35, 22.5 and 22.5%. The paper has no writes; here two
      streams write, to drives whose write cache is on. It does not name its drives.
    </about>

    <sweep name="disks" title="Disks" key="disks" values="1 2 4" live="2"/>
    <variant name="plain" title="Random and sequential"/>
    <variant name="mixed" title="Mixed" client.b.run="20" client.c.run="100"/>
    <variant name="gaps" title="Idle gaps" client.a.busy="4250ms" client.a.rest="750ms"
             client.b.busy="4250ms" client.b.rest="750ms" client.c.busy="4250ms" client.c.rest="750ms"
             client.d.busy="4250ms" client.d.rest="750ms"/>
    <variant name="changing" title="Changing targets" change.1.at="8s" change.1.shares="10,40,25,25"/>
    <variant name="writes" title="Writes" drive.write-cache.enabled="on" client.a.read-fraction="0"
             client.b.read-fraction="0" client.b.region.size="1G"/>

    <measure name="a" title="Stream A" unit="%" value="100 * clients.a.lun_head_share"/>
    <measure name="b" title="Stream B" unit="%" value="100 * clients.b.lun_head_share"/>
    <measure name="c" title="Stream C" unit="%" value="100 * clients.c.lun_head_share"/>
    <measure name="d" title="Stream D" unit="%" value="100 * clients.d.lun_head_share"/>
    <measure name="error" title="Off 70/10/10/10" unit="points"
             value="most(a - 70, 70 - a, b - 10, 10 - b, c - 10, 10 - c, d - 10, 10 - d)[plain|mixed|gaps|writes]"/>

    <claim name="streams" title="Shares are met for random and sequential streams"
           paper="Close to 70/10/10/10 on 1 and 2 disks" value="error[plain]" unit="points" at-most="3"/>
    <claim name="mixed" title="For mixed streams" paper="Met" value="error[mixed]" unit="points" at-most="3"/>
    <claim name="gaps" title="With idle gaps" paper="Met, with more noise" value="error[gaps]" unit="points" at-most="3"/>
    <claim name="changing" title="With targets that change" paper="Met quickly, on 4 disks"
           value="most(a - 20, 20 - a, b - 35, 35 - b, c - 22.5, 22.5 - c, d - 22.5, 22.5 - d)[changing]"
           unit="points" at-most="3"/>
    <claim name="writes" title="With writes" paper="Left open" value="error[writes]" unit="points" at-most="3"/>

    <figure name="random" along="disks" y="a[plain|mixed|gaps|writes]"
            title="True disk time of the stream that has 70%."/>
  </experiment>
</scenario>
