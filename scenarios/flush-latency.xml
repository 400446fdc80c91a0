<scenario version="2" disk="cheetah-10k7" luns="2" duration="5min">
  <client name="reader" lun="1" batch="50" pause="2s" cache="256M" read-ahead="128K"/>
  <client name="writer" lun="2" read-fraction="0" batch="200" pause="3s" cache="256M"/>

  <experiment title="Opportunistic flushing keeps write-back out of a reader's way"
              source="Pro-active storage thesis, section 3.1.5.1 and Table 1">
    <about>
      Two clients share a disk. One reads 50 random blocks and pauses; the other writes 200 random
      blocks into its cache every 3 s. On a regular disk that cache writes everything back every
      30 s, sorted and 32 at a time, and the reads wait among those writes. A pro-active disk pulls
      the dirty blocks while it is idle. The measure is the time of a whole batch of 50 reads.

      The thesis does not name its drive, its block size or how far the blocks are spread. Here each
      client has half of a Cheetah 10K.7, which reorders its queue, and blocks are 4 KiB. A batch
      then takes about as long as the fastest in Table 1, 344 ms. The spread matters: on small LUNs a
      sorted write-back is over sooner, and there is less to gain. The reader's pause is unreadable
      in the thesis; 2 s puts a write-back at about every twelfth batch, as in that table.

      The simple rival is a writer with a shorter expiry, which needs no signals.
    </about>

    <variant name="off" title="Regular disk"/>
    <variant name="on" title="Pro-active disk" enable="flush"/>
    <variant name="expiry-5s" title="Regular, 5 s expiry" client.writer.expiry="5s" live="off"/>
    <variant name="expiry-1s" title="Regular, 1 s expiry" client.writer.expiry="1s" live="off"/>
    <live duration="100s"/>

    <measure name="median" title="Median batch" unit="ms"
             value="clients.reader.batch_latency.p50_ms"/>
    <measure name="mean" title="Mean batch" unit="ms"
             value="clients.reader.batch_latency.mean_ms"/>
    <measure name="worst" title="Worst batch" unit="ms"
             value="clients.reader.batch_latency.max_ms"/>
    <measure name="gain" title="Over the pro-active disk's" unit="x" value="worst / worst[on]"/>
    <measure name="pulled" title="Writes pulled" unit="%"
             value="100 * signals.bytes_pulled / clients.writer.bytes_written"/>

    <claim name="worst-batch" title="The worst batch is many times faster"
           paper="11,483 ms falls to 1,645 ms (7x)"
           value="worst[off] / worst[on]" unit="x" at-least="7"/>
    <claim name="median-batch" title="The median batch is hardly slower"
           paper="No noticeable overhead"
           value="100 * (median[on] / median[off] - 1)" unit="%" at-most="5"/>

    <figure name="batches" kind="timeline" client="reader" batches="on" runs="off|on"
            title="Time to read 50 blocks beside a writer (Figure 3 of the thesis)."/>
    <figure name="distribution" kind="distribution" client="reader" batches="on" log="x"
            title="Distribution of the same times."/>
  </experiment>
</scenario>
