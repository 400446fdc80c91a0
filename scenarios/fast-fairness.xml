<scenario version="3" disk="cheetah-10k7" disks="3" layout="fast" luns="30" size="1G"
          chunk-size="1G">
  <fast preloaded="on"/>

  <client name="rr1" lun="1" depth="32" requests="4096"/>
  <client name="rr2" lun="2" depth="32" requests="4096"/>
  <client name="rr3" lun="3" depth="32" requests="4096"/>
  <client name="rr4" lun="4" depth="32" requests="4096"/>
  <client name="rr5" lun="5" depth="32" requests="4096"/>
  <client name="rr6" lun="6" depth="32" requests="4096"/>
  <client name="rr7" lun="7" depth="32" requests="4096"/>
  <client name="rr8" lun="8" depth="32" requests="4096"/>
  <client name="rr9" lun="9" depth="32" requests="4096"/>
  <client name="rr10" lun="10" depth="32" requests="4096"/>
  <client name="sr1" lun="11" depth="32" requests="4864" pattern="sequential"/>
  <client name="sr2" lun="12" depth="32" requests="4864" pattern="sequential"/>
  <client name="sr3" lun="13" depth="32" requests="4864" pattern="sequential"/>
  <client name="sr4" lun="14" depth="32" requests="4864" pattern="sequential"/>
  <client name="sr5" lun="15" depth="32" requests="4864" pattern="sequential"/>
  <client name="sr6" lun="16" depth="32" requests="4864" pattern="sequential"/>
  <client name="sr7" lun="17" depth="32" requests="4864" pattern="sequential"/>
  <client name="sr8" lun="18" depth="32" requests="4864" pattern="sequential"/>
  <client name="sr9" lun="19" depth="32" requests="4864" pattern="sequential"/>
  <client name="sr10" lun="20" depth="32" requests="4864" pattern="sequential"/>
  <client name="rw1" lun="21" depth="32" requests="5120" read-fraction="0"/>
  <client name="rw2" lun="22" depth="32" requests="5120" read-fraction="0"/>
  <client name="rw3" lun="23" depth="32" requests="5120" read-fraction="0"/>
  <client name="rw4" lun="24" depth="32" requests="5120" read-fraction="0"/>
  <client name="rw5" lun="25" depth="32" requests="5120" read-fraction="0"/>
  <client name="sw1" lun="26" depth="32" requests="5120" read-fraction="0" pattern="sequential"/>
  <client name="sw2" lun="27" depth="32" requests="5120" read-fraction="0" pattern="sequential"/>
  <client name="sw3" lun="28" depth="32" requests="5120" read-fraction="0" pattern="sequential"/>
  <client name="sw4" lun="29" depth="32" requests="5120" read-fraction="0" pattern="sequential"/>
  <client name="sw5" lun="30" depth="32" requests="5120" read-fraction="0" pattern="sequential"/>

  <experiment title="Replicas with different layouts give equal tenants equal service"
              source="FAST (Lin, Mao, Li and Ricci), section 4 and Figure 6">
    <about>
      Thirty tenants start at once on one group of three disks: ten read 16 MB at random (RR), ten
      read 19 MB in order (SR), five write 20 MB at random (RW) and five in order (SW). Each has 32
      requests of 4 KB outstanding, and one chunk, which holds data already. The paper gives no
      chunk size; here it is 1 GB, the smallest volume that the paper expects.

      The baseline keeps sectors in place on all three disks, and gives each tenant one of them to
      read from. As in FAST, its first two buffer writes and its last makes them durable. The paper
      did not build stealing, so FAST runs without it and with it.

      A kind's time is the mean of its tenants' times, and its spread is the slowest over the
      fastest.
    </about>

    <variant name="baseline" title="Baseline" layout="fast-baseline"/>
    <variant name="paper" title="FAST without stealing" fast.steal="off"/>
    <variant name="fast" title="FAST"/>

    <measure name="rr" title="RR" unit="s"
             value="(clients.rr1.duration_s + clients.rr2.duration_s + clients.rr3.duration_s +
                    clients.rr4.duration_s + clients.rr5.duration_s + clients.rr6.duration_s +
                    clients.rr7.duration_s + clients.rr8.duration_s + clients.rr9.duration_s +
                    clients.rr10.duration_s) / 10"/>
    <measure name="rr-spread" title="RR spread" unit="%"
             value="100 * (most(clients.rr1.duration_s, clients.rr2.duration_s,
                    clients.rr3.duration_s, clients.rr4.duration_s, clients.rr5.duration_s,
                    clients.rr6.duration_s, clients.rr7.duration_s, clients.rr8.duration_s,
                    clients.rr9.duration_s, clients.rr10.duration_s) /
                    least(clients.rr1.duration_s, clients.rr2.duration_s, clients.rr3.duration_s,
                    clients.rr4.duration_s, clients.rr5.duration_s, clients.rr6.duration_s,
                    clients.rr7.duration_s, clients.rr8.duration_s, clients.rr9.duration_s,
                    clients.rr10.duration_s) - 1)"/>
    <measure name="sr" title="SR" unit="s"
             value="(clients.sr1.duration_s + clients.sr2.duration_s + clients.sr3.duration_s +
                    clients.sr4.duration_s + clients.sr5.duration_s + clients.sr6.duration_s +
                    clients.sr7.duration_s + clients.sr8.duration_s + clients.sr9.duration_s +
                    clients.sr10.duration_s) / 10"/>
    <measure name="sr-spread" title="SR spread" unit="%"
             value="100 * (most(clients.sr1.duration_s, clients.sr2.duration_s,
                    clients.sr3.duration_s, clients.sr4.duration_s, clients.sr5.duration_s,
                    clients.sr6.duration_s, clients.sr7.duration_s, clients.sr8.duration_s,
                    clients.sr9.duration_s, clients.sr10.duration_s) /
                    least(clients.sr1.duration_s, clients.sr2.duration_s, clients.sr3.duration_s,
                    clients.sr4.duration_s, clients.sr5.duration_s, clients.sr6.duration_s,
                    clients.sr7.duration_s, clients.sr8.duration_s, clients.sr9.duration_s,
                    clients.sr10.duration_s) - 1)"/>
    <measure name="rw" title="RW" unit="s"
             value="(clients.rw1.duration_s + clients.rw2.duration_s + clients.rw3.duration_s +
                    clients.rw4.duration_s + clients.rw5.duration_s) / 5"/>
    <measure name="rw-spread" title="RW spread" unit="%"
             value="100 * (most(clients.rw1.duration_s, clients.rw2.duration_s,
                    clients.rw3.duration_s, clients.rw4.duration_s, clients.rw5.duration_s) /
                    least(clients.rw1.duration_s, clients.rw2.duration_s, clients.rw3.duration_s,
                    clients.rw4.duration_s, clients.rw5.duration_s) - 1)"/>
    <measure name="sw" title="SW" unit="s"
             value="(clients.sw1.duration_s + clients.sw2.duration_s + clients.sw3.duration_s +
                    clients.sw4.duration_s + clients.sw5.duration_s) / 5"/>
    <measure name="sw-spread" title="SW spread" unit="%"
             value="100 * (most(clients.sw1.duration_s, clients.sw2.duration_s,
                    clients.sw3.duration_s, clients.sw4.duration_s, clients.sw5.duration_s) /
                    least(clients.sw1.duration_s, clients.sw2.duration_s, clients.sw3.duration_s,
                    clients.sw4.duration_s, clients.sw5.duration_s) - 1)"/>

    <claim name="equal" title="Tenants of one kind finish together"
           paper="Consistent under FAST, and highly variable in the baseline" unit="%" at-most="10"
           value="most(rr-spread[paper|fast], sr-spread, rw-spread, sw-spread)"/>
    <claim name="scans" title="Sequential reads finish sooner than in the baseline"
           paper="Faster" value="sr[baseline] / sr[paper|fast]" unit="x" at-least="1"/>
    <claim name="sequential-writes" title="Sequential writes finish sooner"
           paper="Faster" value="sw[baseline] / sw[paper|fast]" unit="x" at-least="1"/>
    <claim name="random-writes" title="Random writes finish sooner"
           paper="Much faster" value="rw[baseline] / rw[paper|fast]" unit="x" at-least="1"/>
    <claim name="stealing" title="With stealing, random reads are no slower"
           paper="Slower without stealing, which was not built"
           value="rr[baseline] / rr[fast]" unit="x" at-least="1"/>

    <figure name="rr" kind="bars" y="rr" title="Random reads (compare Figure 6)."/>
    <figure name="sr" kind="bars" y="sr" title="Sequential reads (compare Figure 6)."/>
    <figure name="rw" kind="bars" y="rw" title="Random writes (compare Figure 6)."/>
    <figure name="sw" kind="bars" y="sw" title="Sequential writes (compare Figure 6)."/>
    <figure name="spread" kind="bars" y="most(rr-spread, sr-spread, rw-spread, sw-spread)"
            y-label="Spread (%)" title="The kind whose tenants differ most."/>
  </experiment>
</scenario>
