<scenario version="2" disk="cheetah-10k7" luns="2">
  <client name="reader" lun="1" requests="2000" cache="2G" read-ahead="128K"/>
  <client name="writer" lun="2" pattern="sequential" read-fraction="0" request-size="64K"
          requests="16384" start="1s" cache="2G" flush-point="0.1"/>

  <experiment title="A writer defers its write-back while a reader needs the disk"
              source="CA-NFS, section 4.1.1 and Figure 4">
    <about>
      One client reads at random from the disk, and another writes a 1 GiB file. Each has 2 GiB of
      memory. Without prices the writer starts its write-back when a tenth of that is dirty, as in
      the paper and in Linux, and the reads wait among those writes. With prices it sees that the
      disk is in use, and holds the data until the reader is done or the data expires.

      The paper gives neither the drive nor the reader's size. Here the drive is a Cheetah 10K.7,
      which reorders its queue, and the reader makes 2,000 reads of 4 KiB, one at a time, which
      alone take 12 s. That choice matters: deferral moves the writes and does not save them, so the
      sweep also has a reader that outlasts the 30 s expiry. The writer does not sync. The third
      variant has the shim's own flush point of one half, which this file never passes. It is the
      simple rival, and needs no prices.

      The file fits in the writer's memory, so the writer never waits, with prices or without. The
      claim on writes shows only that prices do not make it wait. The paper's gain is an observation.

      In a live run both clients share one thread, which a writer at the speed of memory would take
      for seconds. There it makes about 100 MiB/s, as the paper's Gigabit Ethernet would allow.
    </about>

    <variant name="off" title="Flush at a tenth"/>
    <variant name="on" title="Pricing" enable="pricing"/>
    <variant name="half" title="Flush at a half" client.writer.flush-point="0.5" over="none"
             live="off"/>
    <sweep name="reads" key="client.reader.requests" values="2000 8000" live="2000"/>
    <live client.writer.think="600us"/>

    <measure name="reading" title="Reader's time" unit="s" value="clients.reader.duration_s"/>
    <measure name="worst" title="Worst read" unit="ms" value="clients.reader.max_ms"/>
    <measure name="writing" title="Writer's time" unit="s" value="clients.writer.duration_s"/>
    <measure name="held" title="Unwritten at the end" unit="MiB"
             value="clients.writer.cache.unwritten_bytes / 1048576"/>

    <claim name="reads" title="The reader takes less time" paper="18% faster"
           value="100 * (1 - reading[on, reads=2000] / reading[off, reads=2000])" unit="%"
           at-least="18"/>
    <claim name="writes" title="Prices do not make the writer wait" paper="6% faster"
           value="100 * (1 - writing[on] / writing[off])" unit="%" at-least="0"/>
    <claim name="writer-gains" observation="on" title="The writer takes less time" paper="6% faster"
           value="100 * (1 - writing[on] / writing[off])" unit="%" at-least="6"/>

    <figure name="times" kind="bars" y="reading[off|on]" along="reads"
            title="The reader's time, by its number of reads (Figure 4 of the paper)."/>
    <figure name="latency" kind="timeline" client="reader" log="y" runs="off|on"
            title="Each read's latency."/>
  </experiment>
</scenario>
