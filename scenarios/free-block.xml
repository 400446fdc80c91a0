<scenario version="4" disk="cheetah-10k7" duration="5min">
  <client name="reader"/>
  <client name="writer" read-fraction="0" rate="20" spacing="exponential" cache="256M"/>

  <experiment title="A saturated disk writes and verifies in its rotational delays"
              source="Pro-active storage thesis, section 2.4.1">
    <about>
      A reader keeps the disk busy with one random 4 KB read after another, so it is never idle. A
      writer with a page cache dirties 20 random pages a second among the same blocks. Left alone,
      its cache writes them all back every 30 s, ahead of the reader.

      With free-block, the disk pulls each page when it lies on the head's way to a read. In the
      last run it also reads each write back in the same manner. The thesis only proposes this, so
      the workload is our choice. The simple rival is a writer with an expiry of 1 s.
    </about>

    <variant name="alone" title="Reader alone" only="reader"/>
    <variant name="off" title="Write-back"/>
    <variant name="on" title="Free-block" enable="free-block"/>
    <variant name="verified" title="Free-block and read-after-write"
             enable="free-block,read-after-write"/>
    <variant name="expiry-1s" title="Write-back, 1 s expiry" client.writer.expiry="1s" live="off"/>
    <live duration="40s"/>

    <measure name="read" title="Mean read" unit="ms" value="clients.reader.mean_ms"/>
    <measure name="worst" title="Worst read" unit="ms" value="clients.reader.max_ms"/>
    <measure name="cost" title="Slower" unit="%" value="100 * (read / read[alone] - 1)"/>
    <measure name="free" title="Written for free" unit="%"
             value="100 * disk.free_writes / clients.writer.writes"/>
    <measure name="checked" title="Verified" unit="%"
             value="100 * read_after_write.verified[on|verified] / clients.writer.writes"/>

    <claim name="foreground" title="The reader is as fast as it is alone"
           paper="Proposed, never built" value="cost[on|verified]" unit="%" at-most="1"/>
    <claim name="moved" title="Nearly all of the writer's data reaches the disk in gaps"
           paper="Proposed, never built" value="free[on|verified]" unit="%" at-least="90"/>

    <figure name="reads" kind="timeline" client="reader" runs="off|on" log="y"
            title="The reader's latencies."/>
    <figure name="cost" kind="bars" y="cost" title="What the writer costs the reader."/>
  </experiment>
</scenario>
