<scenario version="2" disk="cheetah-10k7" luns="2" until="oltp">
  <client name="oltp" lun="1" requests="5000" batch="50" pause="1s" cache="256M" read-ahead="128K">
    <region size="100MB"/>
  </client>
  <client name="scan" lun="2" pattern="sequential" request-size="128K" depth="2">
    <region size="1G"/>
  </client>

  <experiment title="Track pushing turns a database's random reads into cache hits"
              source="Pro-active storage thesis, section 3.2.5">
    <about>
      A database reads 5,000 random blocks of a 100 MB table, and pauses for 1 s after every 50.
      Another client scans a large file on the same disk without a break. A pro-active disk pushes
      the database's tracks into its cache, where later reads find them.

      The thesis pushes a track that had hits while it was in the drive's buffer, and its drive
      buffers the whole track on any read. This drive gives up reading ahead as soon as another
      request is waiting, so that rule finds nothing to push. The full app also pushes a track that
      keeps being read from the media.

      The thesis does not name its drive or its sizes. Here blocks are 4 KiB. The scan goes round a
      1 GB file with two requests of 128 KiB in flight, as Linux's read-ahead sends them. The drive
      is a Cheetah 10K.7 that reorders its queue, so it stays with the scan for about half a second
      before each random read. A scan through a real page cache holds up reads for less long, and so
      shrinks the gain in the mean read. A live run halves the reads and the table.

      Two simple rivals need no signals. One is a drive that buffers each track from its start. The
      other is a database that reads and caches the aligned 128 KiB around each block that it misses.
    </about>

    <variant name="off" title="Regular disk"/>
    <variant name="thesis" title="The thesis's rule alone" enable="track-push"
             track-push.hot-misses="0" live="off"/>
    <variant name="on" title="Pro-active disk" enable="track-push"/>
    <variant name="whole-tracks" title="Regular, buffers whole tracks"
             drive.buffer.read-behind="track" live="off"/>
    <variant name="read-around" title="Regular, reads 128 KiB around"
             client.oltp.request-size="128K" live="off"/>
    <live client.oltp.requests="2500" client.oltp.region.size="50MB"/>

    <measure name="hits" title="Cache hits" unit="%"
             value="100 * clients.oltp.cache.read_hits / clients.oltp.reads"/>
    <measure name="response" title="Mean read" unit="ms" value="clients.oltp.mean_ms"/>
    <measure name="gain" title="Over the pro-active disk's" unit="x"
             value="response / response[on]"/>
    <measure name="waiting" title="I/O wait" unit="s" value="response * clients.oltp.reads / 1000"/>
    <measure name="scan" title="Scan" unit="MB/s" value="clients.scan.bytes_per_s / 1e6"/>
    <measure name="pushed" title="Pushed" unit="MB" value="signals.bytes_pushed / 1e6"/>

    <claim name="hit-ratio" title="Most of the random reads hit the client's cache"
           paper="Over 55% of 5,000 reads" value="hits[on]" unit="%" at-least="55"/>
    <claim name="scan" title="The scan loses little of its speed" paper="Not measured"
           value="100 * (1 - scan[on] / scan[off])" unit="%" at-most="10"/>

    <figure name="hits" kind="bars" y="hits" title="Random reads that hit the client's cache."/>
    <figure name="batches" kind="timeline" client="oltp" batches="on" runs="off|on"
            title="Time of each batch of 50 random reads (compare Figure 8 of the thesis)."/>
    <figure name="distribution" kind="distribution" client="oltp" runs="off|on"
            title="Distribution of the random reads' latencies. A hit takes no time."/>
  </experiment>
</scenario>
