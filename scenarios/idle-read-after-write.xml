<scenario version="2" disk="cheetah-10k7" settle="5s">
  <client name="users" stand-in="on" rate="2" spacing="exponential" requests="600"
          request-size="8K" read-fraction="0.4">
    <region size="16G"/>
  </client>
  <client name="commits" stand-in="on" requests="4000"
          request-size="32K" read-fraction="0" batch="200" pause="14s" start="8s">
    <region offset="16G" size="4G"/>
  </client>
  <client name="copies" stand-in="on" requests="5000"
          request-size="64K" read-fraction="0" batch="1000" pause="54s" start="1s">
    <region offset="20G" size="12G"/>
  </client>

  <experiment title="A client's memory lets the disk verify its writes in idle time"
              source="Pro-active storage thesis, section 5.6.5 and Figures 23 and 24">
    <about>
      The disk reads each write back and compares it with a copy, but only when it is idle. Its own
      cache holds 2 MB of copies, and the rest wait in a shim that has from 4 to 128 MB of room.
      When both are full, best effort drops copies unverified, and strict mode makes writes wait.
      The simple rival has no shim, and verifies only what the drive's own cache can hold.

      The thesis plays three traces of Microsoft Research's servers; give one with --trace. Without
      it, a generated server stands in. It has two small requests a second at random times, a burst
      of 6 MB four times a minute, and one of 64 MB each minute. A burst makes one write at a time.

      The share that is verified leaves out writes that were overwritten before their turn. It
      counts against it those still pending when the run ends: 5 s after the last request, or in a
      simulated strict run an hour after it.
    </about>

    <sweep name="room" title="Room in the shim" key="keep"
           values="4M 8M 16M 32M 64M 128M" live="4M 128M"/>

    <variant name="off" title="No verification" over="none"/>
    <variant name="idle" title="Best effort" enable="read-after-write"/>
    <variant name="strict" title="Strict" enable="read-after-write" read-after-write.mode="strict"
             settle="1h"/>
    <variant name="drive-only" title="Best effort, no shim" enable="read-after-write" over="none"
             live="off"/>
    <live duration="30s" settle="5s"/>

    <measure name="verified" title="Verified" unit="%"
             value="100 * read_after_write.verified / (read_after_write.verified
                    + read_after_write.dropped + read_after_write.pending
                    + read_after_write.unrepairable)"/>
    <measure name="dropped" title="Dropped" value="read_after_write.dropped"/>
    <measure name="pending" title="Pending" value="read_after_write.pending"/>
    <measure name="response" title="Mean request" unit="ms" value="mean_ms"/>
    <measure name="cost" title="Slower" unit="%" value="100 * (response / response[off] - 1)"/>
    <measure name="tail" title="p99" unit="ms" value="p99_ms"/>

    <claim name="verified" title="With 128 MB, idle time is enough to verify nearly every write"
           paper="Close to 100% on two of three traces"
           value="verified[idle, room=128M]" unit="%" at-least="99"/>
    <claim name="foreground" title="Best effort hardly slows requests, whatever the room"
           paper="Almost no interference" value="cost[idle]" unit="%" at-most="2"/>
    <claim name="strict" title="Strict mode verifies every write, whatever the room"
           paper="100%, at some cost to the foreground"
           value="verified[strict]" unit="%" at-least="100"/>

    <figure name="verified" along="room" y="verified" log="x"
            title="Writes that were verified (Figure 23 of the thesis)."/>
    <figure name="cost" along="room" y="response" log="x"
            title="What verification costs the foreground (compare Figure 24)."/>
  </experiment>
</scenario>
