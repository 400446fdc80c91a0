<prostore disk="cheetah-10k7" disks="3" layout="fast" luns="2" size="1G" chunk-size="64M"
          segment-size="4M" log-size="2G" scheduler="argon" shares="60,40">
  <fast buffer="1M" hop="100us" preloaded="on"/>
  <argon quantum="10ms" access-size="1M" cache="4M" partition="workload"/>
</prostore>
