<scenario version="2" disk="cheetah-10k7" luns="8" size="480M" duration="60s"
          only="c1,c2,c3,c4,c5,c6,c7,c8">
  <client name="c1" lun="1" read-fraction="0.5" request-size="2560K" depth="9"
          cache="128M" read-ahead="128K" flush-point="0.1"/>
  <client name="c2" lun="2" read-fraction="0.5" request-size="2560K" depth="9"
          cache="128M" read-ahead="128K" flush-point="0.1"/>
  <client name="c3" lun="3" read-fraction="0.5" request-size="2560K" depth="9"
          cache="128M" read-ahead="128K" flush-point="0.1"/>
  <client name="c4" lun="4" read-fraction="0.5" request-size="2560K" depth="9"
          cache="128M" read-ahead="128K" flush-point="0.1"/>
  <client name="c5" lun="5" read-fraction="0.5" request-size="2560K" depth="9"
          cache="128M" read-ahead="128K" flush-point="0.1"/>
  <client name="c6" lun="6" read-fraction="0.5" request-size="2560K" depth="9"
          cache="128M" read-ahead="128K" flush-point="0.1"/>
  <client name="c7" lun="7" read-fraction="0.5" request-size="2560K" depth="9"
          cache="128M" read-ahead="128K" flush-point="0.1"/>
  <client name="c8" lun="8" read-fraction="0.5" request-size="2560K" depth="9"
          cache="128M" read-ahead="128K" flush-point="0.1"/>
  <client name="b1" lun="1" pattern="sequential" read-fraction="0" request-size="64K"
          rate="3200" requests="3000" cache="128M" flush-point="0.1"/>
  <client name="b2" lun="2" pattern="sequential" read-fraction="0" request-size="64K"
          rate="3200" requests="3000" cache="128M" flush-point="0.1"/>

  <experiment title="Eight clients of a file server" source="CA-NFS, sections 4.2 and 4.3">
    <about>
      Filebench's file server reads and writes whole files, about as many bytes of each. The paper
      draws each client's threads, files and mean file size from 100 to 200, 1,000 to 5,000 and 100
      to 5,120 KB, and gives it 2 GB of memory. Here each has the middle of those ranges, with
      threads, files and memory divided by 16: 9 threads, 192 files of 2.5 MiB, and 128 MiB. A file
      is one request, and a new file takes an old one's place. Blocks have no creates, deletes or
      attributes, and the small appends are left out. The paper does not name its drive.

      Without prices, write-back starts when a tenth of a cache is dirty, as in the paper and in
      Linux. Throughput leaves out what is still unwritten at the end, so that holding data back
      does not count as work.

      The paper counts blocked writes in another run, where two clients write 200 MB/s each for
      15 s. That time is divided by 16 too. A write is blocked when it finds its cache full of dirty
      data.
    </about>

    <variant name="off" title="Flush at a tenth"/>
    <variant name="on" title="Pricing" enable="pricing"/>
    <variant name="burst-off" title="Burst, flush at a tenth" only="b1,b2"/>
    <variant name="burst-on" title="Burst, pricing" only="b1,b2" enable="pricing"/>

    <measure name="held" title="Unwritten at the end" unit="MiB"
             value="(clients.c1.cache.unwritten_bytes + clients.c2.cache.unwritten_bytes
                    + clients.c3.cache.unwritten_bytes + clients.c4.cache.unwritten_bytes
                    + clients.c5.cache.unwritten_bytes + clients.c6.cache.unwritten_bytes
                    + clients.c7.cache.unwritten_bytes + clients.c8.cache.unwritten_bytes) / 1048576"/>
    <measure name="throughput" title="Throughput" unit="MiB/s"
             value="((bytes_read + bytes_written) / 1048576 - held) / duration_s"/>
    <measure name="blocked" title="Blocked writes"
             value="clients.c1.cache.blocked_writes + clients.c2.cache.blocked_writes
                    + clients.c3.cache.blocked_writes + clients.c4.cache.blocked_writes
                    + clients.c5.cache.blocked_writes + clients.c6.cache.blocked_writes
                    + clients.c7.cache.blocked_writes + clients.c8.cache.blocked_writes"/>
    <measure name="burst-blocked" title="Blocked in the burst"
             value="clients.b1.cache.blocked_writes + clients.b2.cache.blocked_writes"/>

    <claim name="throughput" title="The clients get more done" paper="Over 20% more with 8 clients"
           value="100 * (throughput[on] / throughput[off] - 1)" unit="%" at-least="20"/>
    <claim name="blocked-writes" title="Fewer writes are blocked" paper="Fewer (Figure 10)"
           value="burst-blocked[burst-off] - burst-blocked[burst-on]" unit="writes" at-least="1"/>

    <figure name="throughput" kind="bars" y="throughput"
            title="Throughput of all clients (Figure 7 of the paper)."/>
  </experiment>
</scenario>
