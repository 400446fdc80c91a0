<scenario version="4" disk="cheetah-10k7" layout="raid5" disks="4" size="30GB" duration="10min">
  <client name="users" rate="150" spacing="exponential" read-fraction="0.7"/>
  <change at="1min" fault.member-failure.member="2"/>
</scenario>
