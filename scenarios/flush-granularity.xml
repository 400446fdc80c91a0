<scenario version="2" disk="cheetah-10k7" luns="2" duration="3min">
  <client name="reader" lun="1" batch="10" pause="1s" cache="256M" read-ahead="128K"/>
  <client name="writer" lun="2" read-fraction="0" batch="200" pause="3s" cache="256M"/>

  <experiment title="Small pulls suit short idle times"
              source="Pro-active storage thesis, section 5.5.2 and Figures 20 and 21">
    <about>
      A reader with idle times from 100 ms to 5 s shares a disk with a steady writer. A pull that is
      still being written when the reader returns delays it. The thesis pulls a fixed number of
      pages, and varies that number and then the share of writes. The adaptive disk is not in the
      thesis: it predicts how long an idle period will last, and sizes each pull to fit.

      The thesis gives only the range of idle times. The drive and the writer here are those of
      flush-latency, and the reader makes 10 random reads of 4 KiB between its pauses. The simple
      rival is a writer with an expiry of 1 s, which needs no signals.
    </about>

    <sweep name="idle" title="Idle time" key="client.reader.pause"
           values="100ms 200ms 500ms 1s 5s" live="100ms"/>
    <sweep name="pull" title="Pages in a pull" key="flush.pull-writes"
           values="1 4 16 64 256" live="1 16 256"/>
    <sweep name="load" title="Writes every 3 s" key="client.writer.batch"
           values="50 100 200 400 800" live="50 200 800"/>

    <variant name="alone" title="Reader alone" over="idle" only="reader"/>
    <variant name="off" title="Regular disk" over="idle"/>
    <variant name="fixed" title="Fixed" over="idle pull" enable="flush" flush.predict="off"/>
    <variant name="adaptive" title="Adaptive" over="idle" enable="flush"/>
    <variant name="loaded" title="Pulls of 16" over="idle load" enable="flush" flush.predict="off"
             flush.pull-writes="16"/>
    <variant name="expiry-1s" title="Regular, 1 s expiry" over="idle" client.writer.expiry="1s"
             live="off"/>
    <live duration="20s" client.writer.expiry="15s"/>

    <measure name="response" title="Mean read" unit="ms" value="clients.reader.mean_ms"/>
    <measure name="interference" title="Slower than alone" unit="%"
             value="100 * (response / response[alone] - 1)"/>
    <measure name="write-ratio" title="Write ratio" unit="%" value="100 * writes / requests"/>
    <measure name="pulled" title="Writes pulled" unit="%"
             value="100 * signals.bytes_pulled / clients.writer.bytes_written"/>

    <!-- A trend is Kendall's tau. Of five points, 0.8 allows one pair to be out of order. -->
    <claim name="small-pulls" title="With short idle times, reads slow down as pulls grow (Kendall's tau)"
           paper="Large pulls interfere when idle times are momentary"
           value="trend(response[fixed, idle=100ms], pull)" at-least="0.8"/>
    <claim name="write-ratio" title="Interference rises with the write ratio, at each idle time (tau)"
           paper="Interference rises with the write ratio"
           value="trend(interference[loaded], load)" at-least="0.8"/>
    <claim name="adaptive" title="Adaptive pulls are close to the best fixed size at each idle time"
           paper="Not in the thesis"
           value="100 * (response[adaptive] / min(response[fixed], pull) - 1)" unit="%" at-most="10"/>

    <figure name="pull-size" along="pull" y="response[fixed]" log="x"
            title="Read latency against the size of a fixed pull (Figure 20 of the thesis)."/>
    <figure name="write-ratio" along="load" x="write-ratio[loaded]" y="interference[loaded]"
            title="Interference against the write ratio, with pulls of 16 pages (Figure 21)."/>
    <figure name="adaptive" along="idle" y="response[alone|fixed|adaptive, pull=1|16|256]" log="x"
            title="Adaptive pulls beside fixed ones."/>
  </experiment>
</scenario>
