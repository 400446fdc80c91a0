<scenario version="2" disk="nearline-8t" until="writer">
  <client name="first-read" pattern="sequential" request-size="1M" requests="460"
          cache="512M" read-ahead="128K" flush-point="0.1"/>
  <client name="reader" cache-of="first-read" request-size="64K" think="1ms" start="5s">
    <region size="460M"/>
  </client>
  <client name="writer" cache-of="first-read" pattern="sequential" read-fraction="0"
          request-size="64K" rate="800" requests="8192" start="5s">
    <region offset="1G"/>
  </client>

  <experiment title="A client accelerates its write-back to keep its read cache"
              source="CA-NFS, section 4.1.1 and Figure 3">
    <about>
      Two programs share one client's cache. One writes a file as large as that cache, while the
      other reads again what the client has read before. Without prices, write-back starts when a
      tenth of the cache is dirty, as in the paper and in Linux, and the written pages push read
      data out. With prices the ghost caches show that the read data is worth its room, so writes
      leave at once, and their pages are the first to be used again.

      The paper's 2 GB of memory and of file are both a quarter of that here. It gives no sizes for
      the reader, which here reads 64 KiB at random from data that takes 90% of the cache, and uses
      each piece for 1 ms. The writer makes 50 MiB/s, the rate of a client in section 4.1.2.
      The third variant writes back at once without prices, to show what that alone is worth.
    </about>

    <variant name="off" title="Flush at a tenth"/>
    <variant name="on" title="Pricing" enable="pricing"/>
    <variant name="at-once" title="Flush at once" client.first-read.flush-point="0.002"/>

    <measure name="hits" title="Hit rate" unit="%"
             value="100 * clients.reader.cache.read_hits / clients.reader.reads"/>
    <measure name="reading" title="Reads" unit="MiB/s" value="clients.reader.bytes_per_s / 1048576"/>
    <measure name="writing" title="Writes" unit="MiB/s" value="clients.writer.bytes_per_s / 1048576"/>

    <claim name="hit-rate" title="The cache keeps its hit rate" paper="90%"
           value="hits[on]" unit="%" at-least="90"/>
    <claim name="hit-rate-gain" title="The hit rate is higher than without prices"
           paper="70% rises to 90%" value="hits[on] - hits[off]" unit="points" at-least="20"/>
    <claim name="reads" title="A read takes less time" paper="21% faster"
           value="100 * (1 - reading[off] / reading[on])" unit="%" at-least="21"/>

    <figure name="hits" kind="bars" y="hits" title="The reader's hit rate (Figure 3 of the paper)."/>
  </experiment>
</scenario>
