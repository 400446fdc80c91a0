<scenario version="3" disk="cheetah-10k7" luns="2">
  <program kind="kernel-compile" lun="1" memory="512M"/>
  <client name="writer" lun="2" read-fraction="0" batch="200" pause="3s" cache="256M"/>

  <experiment title="Opportunistic flushing shortens a kernel compile's wait for the disk"
              source="Pro-active storage thesis, section 3.1.5.2 and Figure 4">
    <about>
      One client builds a minimal kernel on one thread, in ext4 and from a cold cache. Another
      writes at regular intervals. The compiler leaves the disk idle most of the time, and a
      pro-active disk pulls both clients' dirty data then, so that no write-back stands before a
      source file. As in the thesis, the wait is the elapsed time less the user and system times.

      The thesis builds Linux 2.6.17 and does not describe its writer. Here the kernel is Debian's,
      with tinyconfig, the client has the thesis's 512 MB, and the writer and the drive are those of
      flush-latency.
    </about>

    <variant name="off" title="Regular disk"/>
    <variant name="on" title="Pro-active disk" enable="flush"/>

    <measure name="elapsed" title="Elapsed" unit="s" value="program.elapsed_s"/>
    <measure name="user" title="User" unit="s" value="program.user_s"/>
    <measure name="system" title="System" unit="s" value="program.system_s"/>
    <measure name="wait" title="Wait" unit="s" value="program.wait_s"/>
    <measure name="reading" title="Reads at the disk" unit="s"
             value="program.disk.reads * program.disk.read_mean_ms / 1000"/>
    <measure name="pulled" title="Pulled" unit="MB" value="signals.bytes_pulled / 1e6"/>

    <claim name="io-wait" title="The compile waits half as long" paper="26.35 s falls to 13.02 s"
           value="wait[on] / wait[off]" unit="x" at-most="0.5"/>

    <figure name="wait" kind="bars" y="wait" title="Time that the compile did not compute."/>
  </experiment>
</scenario>
