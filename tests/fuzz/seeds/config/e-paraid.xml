<prostore disk="cheetah-x15" disks="4" layout="e-paraid" bucket-spacing="32" scheduler="qbox"
          enable="read-after-write,pricing,spin-down,track-push">
  <fault><member-failure member="2"/><torn-write rate="0.5"/></fault>
</prostore>
