<scenario version="2" disk="barracuda-250g" luns="3" duration="10min">
  <client name="reader" lun="1" think="20ms" cache="256M" read-ahead="128K">
    <region size="100MB"/>
  </client>
  <client name="writer" lun="2" read-fraction="0.2" think="50ms" cache="256M"/>
  <client name="scan" lun="3" pattern="sequential" request-size="64K" depth="2"/>

  <experiment title="The pro-active apps help under Argon, and take nobody's share"
              source="No paper combines them">
    <about>
      Three clients share a disk. A database reads random blocks of a 100 MB table, and works for
      20 ms on each. A second client makes a request every 50 ms, mostly buffered writes. A third
      scans, so the disk is never idle.

      With the apps on, the database's tracks are pushed in its own quanta, and the writer's blocks
      are pulled and verified in what it leaves of its own. Each client is compared with itself alone
      on a regular disk. The reader gains most: once its table is in its cache it waits for no
      quantum, and the longer the run, the rarer those first waits are.

      The simple rival is a database that reads and caches the aligned 128 KiB around each miss.
    </about>

    <sweep name="who" title="Client" key="only" values="reader writer scan"/>
    <variant name="alone" title="Alone" over="who"/>
    <variant name="argon" title="Argon" over="none" scheduler="argon"/>
    <variant name="proactive" title="Argon and the apps" over="none" scheduler="argon"
             enable="flush track-push read-after-write"/>
    <variant name="read-around" title="Argon, reads 128 KiB around" over="none" scheduler="argon"
             client.reader.request-size="128K" live="off"/>
    <live duration="40s" client.reader.region.size="8MB"/>

    <measure name="reader" title="Reader" unit="of alone"
             value="clients.reader.requests_per_s / mean(clients.reader.requests_per_s[alone])"/>
    <measure name="writer" title="Writer" unit="of alone"
             value="clients.writer.requests_per_s / mean(clients.writer.requests_per_s[alone])"/>
    <measure name="scan" title="Scan" unit="of alone"
             value="clients.scan.requests_per_s / mean(clients.scan.requests_per_s[alone])"/>
    <measure name="p99" title="Reader's p99" unit="ms" value="clients.reader.p99_ms"/>
    <measure name="pulled" title="Pulled" unit="MB" value="signals.bytes_pulled / 1e6"/>
    <measure name="verified" title="Writes verified" value="read_after_write.verified"/>

    <claim name="shares" title="Each client keeps 0.9 of its third" paper="None"
           value="3 * least(reader[proactive], writer[proactive], scan[proactive])"
           unit="of its share" at-least="0.9"/>
    <claim name="p99" title="The reader's p99 beats Argon alone" paper="None"
           value="p99[argon] / p99[proactive]" unit="x" at-least="1.01"/>

    <figure name="reader" kind="distribution" client="reader" runs="argon|proactive"
            title="The reader's latencies."/>
    <figure name="scan" kind="bars" y="scan[argon|proactive]" title="The scan's speed."/>
  </experiment>
</scenario>
