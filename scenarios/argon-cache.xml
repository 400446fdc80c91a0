<scenario version="2" disk="barracuda-250g" luns="2" duration="60min" scheduler="argon">
  <client name="random" lun="1" request-size="64K">
    <region size="512M"/>
  </client>
  <client name="scan" lun="2" pattern="sequential" request-size="64K" depth="2"/>

  <experiment title="Partitions keep a scan out of another client's cache"
              source="Argon (Wachs et al., FAST 2007), section 5.2 and Figure 5">
    <about>
      One client reads at random from twice as much data as the server's cache holds, so that half
      of its reads hit. A scan that never reads anything twice then shares the cache.

      The paper gives each client a disk; here they share one, in quanta, which leaves the hit rate
      to the cache alone. It does not give the cache's size; this is 256 MiB.

      The cache starts empty, so the claim on equal partitions leaves out the first 5,000 reads, about
      twice as many as fill a partition. A run that stops there gives their hits.
    </about>

    <sweep name="first" title="Stops after" key="client.random.requests" values="5000" live="1000"/>
    <variant name="alone" title="Alone" over="none" only="random"/>
    <variant name="none" title="No partitions" over="none" argon.partition="none"/>
    <variant name="equal" title="Equal" over="none" argon.partition="equal"/>
    <variant name="workload" title="By workload" over="none" argon.partition="workload"/>
    <variant name="warm-up" title="Equal, warm-up only" argon.partition="equal" until="random"/>
    <live duration="45s" argon.cache="32M" client.random.region.size="64M" argon.access-size="2M"/>

    <measure name="hits" title="Hit rate" unit="%"
             value="100 * clients.random.server_cache.hits / clients.random.reads"/>
    <measure name="random" title="Random reader" unit="MB/s" value="clients.random.bytes_per_s / 1e6"/>
    <measure name="scan" title="Scan" unit="MB/s" value="clients.scan.bytes_per_s / 1e6"/>

    <claim name="equal" title="An equal partition keeps half of the hits"
           paper="A scan drives 50% to 0; partitioning keeps 25%" unit="%" at-least="25"
           value="100 * (clients.random.server_cache.hits[equal] - sum(clients.random.server_cache.hits[warm-up]))
                  / (clients.random.reads[equal] - sum(clients.random.reads[warm-up]))"/>
    <claim name="workload" title="Partitions by workload keep nearly all" paper="Proposed, never built"
           value="hits[workload]" unit="%" at-least="45"/>

    <figure name="hits" kind="bars" y="hits[alone|none|equal|workload]" title="The random reader's hit rate."/>
  </experiment>
</scenario>
