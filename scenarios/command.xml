<scenario version="3" disk="cheetah-10k7" luns="2" only="writer">
  <program lun="1" memory="512M"/>
  <client name="writer" lun="2" read-fraction="0" batch="200" pause="3s" cache="256M"/>
  <client name="scan" lun="2" pattern="sequential" request-size="64K" cache="4M" read-ahead="128K"/>

  <experiment title="Your own command, on a regular and on a pro-active disk" repeats="3">
    <about>
      The command runs in ext4, from a cold cache, while another client uses the same disk. Its wait
      is its elapsed time less its user and system times.
    </about>

    <variant name="off" title="Regular disk"/>
    <variant name="on" title="Pro-active disk" enable="flush,track-push"/>

    <measure name="elapsed" title="Elapsed" unit="s" value="program.elapsed_s"/>
    <measure name="user" title="User" unit="s" value="program.user_s"/>
    <measure name="system" title="System" unit="s" value="program.system_s"/>
    <measure name="wait" title="Wait" unit="s" value="program.wait_s"/>
    <measure name="pulled" title="Pulled" unit="MB" value="signals.bytes_pulled / 1e6"/>
    <measure name="pushed" title="Pushed" unit="MB" value="signals.bytes_pushed / 1e6"/>

    <claim name="elapsed" title="The command is no slower on the pro-active disk"
           value="elapsed[off] / elapsed[on]" unit="x" at-least="1"/>

    <figure name="elapsed" kind="bars" y="elapsed" title="Elapsed time of the command."/>
  </experiment>
</scenario>
