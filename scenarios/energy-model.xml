<scenario version="4" disk="cheetah-10k7" disks="8" size="233GB">
  <drive>
    <buffer read-ahead="0" keeps-read-data="off"/>
  </drive>
  <client name="users" stand-in="on" rate="20" spacing="exponential" requests="36000"
          request-size="24K" read-fraction="0.62" run="2"/>
  <client name="rush" stand-in="on" rate="700" spacing="exponential" requests="126000"
          request-size="24K" read-fraction="0.62" run="2" start="5min" busy="90s" rest="10min"/>

  <experiment title="Equations over run-lengths predict an array's energy" model="on"
              source="Pro-active storage thesis, section 7.5 and Figures 36 to 39">
    <about>
      Each run is simulated, and the analytic model predicts it from the addresses and arrivals of
      the same requests. There are eight disks in RAID 0, of which a low gear stops two. The drives'
      buffering is off, as in the thesis.

      The thesis plays two traces of Microsoft Research's servers; give one with --trace. Without
      it, a generated file server stands in for half an hour. It has 20 requests a second at random
      times, and two rushes of 700 more a second for 90 s each.

      Spinning takes most of the joules, and is easy to predict: on a quiet trace, idle power times
      the time would meet the thesis's bound for RAID. So a further claim holds the joules of seeks
      and transfers alone to the looser of the thesis's two bounds. The table also has the error in
      the mean latency, and in the gear shifts.
    </about>

    <variant name="raid" title="RAID 0"/>
    <variant name="paraid" title="PARAID" layout="paraid" gears="6"/>
    <variant name="e-paraid" title="e-PARAID" layout="e-paraid" gears="6"/>

    <measure name="joules" title="Simulated" unit="J" value="energy.joules"/>
    <measure name="error" title="Energy error" unit="%"
             value="100 * (model.energy.joules / energy.joules - 1)"/>
    <measure name="work" title="In seeks and transfers" unit="%"
             value="100 * ((model.energy.seek_j + model.energy.transfer_j)
                           / (energy.seek_j + energy.transfer_j) - 1)"/>
    <measure name="response" title="Simulated mean" unit="ms" value="mean_ms"/>
    <measure name="latency" title="Its error" unit="%" value="100 * (model.mean_ms / mean_ms - 1)"/>
    <measure name="shifts" title="Simulated shifts" value="array.shifts_up + array.shifts_down"/>
    <measure name="foreseen" title="Modelled shifts" value="model.shifts_up + model.shifts_down"/>

    <claim name="raid" title="The model's energy for RAID, most of which is spinning"
           paper="Within 3%" unit="% error" at-least="-3" at-most="3" value="error[raid]"/>
    <claim name="paraid" title="The model's energy for PARAID" paper="Within 7%" unit="% error"
           at-least="-7" at-most="7" value="error[paraid]"/>
    <claim name="e-paraid" title="The model's energy for e-PARAID" paper="Not given" unit="% error"
           at-least="-7" at-most="7" value="error[e-paraid]"/>
    <claim name="work" title="The model's energy for seeks and transfers alone" paper="Not given"
           unit="% error" at-least="-7" at-most="7" value="work"/>

    <figure name="raid" kind="profile" runs="raid" log="y" title="RAID (Figure 37 of the thesis)."/>
    <figure name="paraid" kind="profile" runs="paraid" log="y" title="PARAID (Figure 38)."/>
    <figure name="e-paraid" kind="profile" runs="e-paraid" log="y" title="e-PARAID (Figure 36)."/>
  </experiment>
</scenario>
