<scenario version="4" disk="cheetah-10k7" size="100M">
  <client name="a" request-size="16K" requests="25000" cache="64M"/>
  <client name="b" request-size="16K" requests="25000" cache="64M"/>

  <experiment title="Two clients serve each other's misses"
              source="Pro-active storage thesis, section 2.4.1">
    <about>
      Two clients read blocks of 16 KB at random from the same 100 MB, each through a cache that
      starts empty. With coop-cache, the disk answers a miss of one from the cache of the other.

      The thesis only proposes this, so the workload is our choice. The claim is for caches of
      64 MB. If each cache holds everything, a block is read from the disk once in place of twice,
      which is just short of half because of the drive's own buffer. Much smaller caches seldom
      have what the other lacks.
    </about>

    <sweep name="cache" title="Each cache" key="client.a.cache client.b.cache"
           values="16M 32M 64M 128M" live="64M"/>
    <variant name="off" title="Disk only"/>
    <variant name="on" title="Co-operative" enable="coop-cache"/>

    <measure name="reads" title="Disk reads" value="disk.media_reads"/>
    <measure name="share" title="Of those without" unit="%" value="100 * reads[on] / reads[off]"/>
    <measure name="borrowed" title="Borrowed" value="apps.coop-cache.borrowed"/>
    <measure name="gone" title="Asked for in vain"
             value="apps.coop-cache.gone + apps.coop-cache.late + apps.coop-cache.wrong"/>
    <measure name="response" title="Mean read" unit="ms" value="mean_ms"/>

    <claim name="reads" title="The disk reads half as much" paper="Proposed, never built"
           value="share[cache=64M]" unit="%" at-most="50"/>

    <figure name="reads" along="cache" y="reads" log="x" title="Reads from the media."/>
    <figure name="response" along="cache" y="response" log="x" title="The clients' mean read."/>
  </experiment>
</scenario>
