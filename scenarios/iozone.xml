<scenario version="3" disk="cheetah-10k7" luns="2" size="4G">
  <program kind="iozone" lun="1" file-size="512M" memory="256M"/>
  <client name="scan" lun="2" pattern="sequential" request-size="128K">
    <region size="1G"/>
  </client>

  <experiment title="Track pushing speeds up IOzone's backward and strided reads beside a scan"
              source="Pro-active storage thesis, section 3.2.5.2 and Table 2; rates in KB/s">
    <about>
      IOzone works on one file in ext4 while another client scans the same disk without a break.
      The kernel reads ahead for neither backward nor strided reads, and the scan takes the head away
      between them. A pro-active disk pushes their tracks into the page cache.

      The thesis's client has 512 MB in all, and its random reads of 512 MB and of 1 GB differ as
      they would with about half of that as page cache, so the program gets 256 MB here. Records are
      4 KiB and the stride is eight of them. Writes are timed with their fsync.

      The scan reads 128 KiB at a time, and has one request outstanding. With two, this drive would
      stay with the scan for over 400 ms before each small read, and the regular disk would take two
      days. The scan's LUN lies next to the file's. Both choices favour the regular disk.
    </about>

    <variant name="off" title="Regular disk"/>
    <variant name="on" title="Pro-active disk" enable="track-push"/>

    <measure name="size" title="Size" unit="MB" value="program.readings.size_mb"/>
    <measure name="write" value="program.readings.write"/>
    <measure name="rewrite" value="program.readings.rewrite"/>
    <measure name="read" value="program.readings.read"/>
    <measure name="reread" value="program.readings.reread"/>
    <measure name="random-read" title="rand read" value="program.readings.random_read"/>
    <measure name="random-write" title="rand write" value="program.readings.random_write"/>
    <measure name="backward-read" title="backward read" value="program.readings.backward_read"/>
    <measure name="strided-read" title="strided read" value="program.readings.strided_read"/>

    <claim name="backward-read" title="Backward reads are several times faster"
           paper="4,233 to 16,213 KB/s (3.8x)"
           value="backward-read[on] / backward-read[off]" unit="x" at-least="3.8"/>
    <claim name="strided-read" title="Strided reads are several times faster"
           paper="4,868 to 17,363 KB/s (3.6x)"
           value="strided-read[on] / strided-read[off]" unit="x" at-least="3.6"/>
    <claim name="other-columns" title="No other pattern is more than 5% slower"
           paper="At worst 4.4% slower"
           value="100 * (1 - least(write[on] / write[off], rewrite[on] / rewrite[off],
                                   read[on] / read[off], reread[on] / reread[off],
                                   random-read[on] / random-read[off],
                                   random-write[on] / random-write[off]))" unit="%" at-most="5"/>

    <figure name="backward" kind="bars" y="backward-read" y-label="KB/s" title="Backward reads."/>
    <figure name="strided" kind="bars" y="strided-read" y-label="KB/s" title="Strided reads."/>
  </experiment>
</scenario>
