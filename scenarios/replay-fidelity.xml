<scenario version="3" disk="cheetah-10k7" size="64G" duration="2min">
  <replay original.disks="8"/>
  <client name="mail" stand-in="on" read-fraction="0.65" request-size="8K" pattern="zipf"
          zipf-exponent="0.6" depth="12" think="60ms" spacing="exponential"/>
  <client name="bursts" stand-in="on" read-fraction="0" request-size="8K" depth="16" batch="200"
          pause="2s"/>
  <client name="log" stand-in="on" read-fraction="0" pattern="sequential" think="25ms"
          spacing="exponential"/>

  <experiment title="A replay keeps a trace's timing, or on slower storage its load"
              source="Pro-active storage thesis, section 6.7, Figures 28 to 32">
    <about>
      A mail server's traffic is recorded on a stripe of eight drives, and replayed by time on the
      same stripe. Then it is replayed on one drive: as it is, slowed down twice and four times, and
      by load, where each request waits until no more are outstanding than were in the trace.

      The thesis records Exchange and Oracle on a large array, and those traces are not public. Here
      twelve threads read and write at random, a log is appended to, and a checkpoint writes in
      bursts. The error in IOPS adds up the differences in each second, so an early request does not
      make up for a late one. With a trace of your own, the duration says how much of it is played.

      A virtual clock is never late, so a simulation shows only that the timed replay's schedule is
      right. Its punctuality needs a live run. Slowing the trace down is the simple rival to a replay
      by load.
    </about>

    <variant name="timed" title="By time, on the stripe" disks="8"/>
    <variant name="as-is" title="As it is, on one drive"/>
    <variant name="half" title="At half speed" replay.speed="0.5" live="off"/>
    <variant name="quarter" title="At a quarter" replay.speed="0.25" live="off"/>
    <variant name="load" title="By load" replay.mode="load"/>
    <live duration="30s"/>

    <measure name="iops" title="IOPS" value="replay.iops.replay"/>
    <measure name="iops-error" title="Error in IOPS" unit="%" value="replay.iops.error_percent"/>
    <measure name="gap-error" title="Error in a gap" unit="us"
             value="replay.inter_arrival_us.error.mean"/>
    <measure name="original" title="Outstanding in the trace" value="replay.outstanding.trace.mean"/>
    <measure name="outstanding" title="In the replay" value="replay.outstanding.replay.mean"/>
    <measure name="load-error" title="Error in outstanding" value="replay.outstanding.mean_error"/>

    <claim name="iops" title="A timed replay issues the trace's requests in each second (exact unless live)"
           paper="Within 4%" value="iops-error[timed]" unit="%" at-most="1"/>
    <claim name="load" title="Replay by load keeps the outstanding I/Os on slower storage"
           paper="It keeps their distribution" value="load-error[load] / load-error[as-is]"
           unit="x" at-most="0.25"/>

    <figure name="outstanding" kind="bars" y="outstanding / original"
            y-label="Mean outstanding I/Os, over the trace's"
            title="Load on the storage (compare Figure 31 of the thesis)."/>
    <figure name="load-error" kind="bars" y="load-error"
            title="Mean error in the I/Os that a request finds outstanding (Figure 32)."/>
  </experiment>
</scenario>
