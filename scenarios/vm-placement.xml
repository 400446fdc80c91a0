<scenario version="2" disk="barracuda-250g" duration="30s" only="mail">
  <client name="mail" read-fraction="0.5" request-size="5K"><region size="4GB"/></client>
  <client name="other-mail" read-fraction="0.5" request-size="10K"><region size="4GB"/></client>
  <client name="scan" pattern="sequential" cache="4M" read-ahead="128K">
    <region offset="120GB" size="4GB"/>
  </client>
  <client name="other-scan" pattern="sequential" cache="4M" read-ahead="128K">
    <region offset="124GB" size="4GB"/>
  </client>
  <client name="random"><region offset="120GB" size="4GB"/></client>
  <client name="other-random"><region offset="124GB" size="4GB"/></client>

  <experiment title="Where a virtual machine's volume lies, and beside whom, sets its speed"
              source="Pro-active storage thesis, sections 4.2.3 and 4.2.4, Figures 14, 15 and 18">
    <about>
      Each virtual machine's volume is a range of one 250 GB SATA drive. A mail server stands for
      Postmark: it reads and writes whole files at random over its volume, one at a time, with no
      cache. The first runs vary the volume's size, at the thesis's offsets; the next its zone and
      the size of its files; the next where two volumes lie; and the last who reads beside whom, in
      neighbouring volumes. The thesis leaves the size of those volumes open; here it is 4 GB.

      Only what a disk causes is claimed. The thesis's file-backed volumes lose time in the host's
      file system, and its idle neighbour slows the processor's clock. Its two scans are on separate
      drives and meet in Dom0's queue; here they share the drive. The drive's queue favours a
      scan, so a random reader beside a scan suffers most, and the thesis's ordering does not hold.
    </about>

    <variant name="small" title="4 GB volume" over="none" client.mail.region.offset="141GB"/>
    <variant name="large" title="40 GB volume" over="none" client.mail.region.offset="196GB"
             client.mail.region.size="40GB"/>

    <variant name="outer" title="Outer zone" over="file"/>
    <variant name="middle" title="Middle zone" over="file" client.mail.region.offset="120GB"/>
    <variant name="inner" title="Inner zone" over="file" client.mail.region.offset="244GB"/>
    <sweep name="file" title="File" key="client.mail.request-size" values="8K 64K 1M 10M"/>

    <variant name="outer-inner" title="Outer and inner" over="none" only="mail,other-mail"
             client.mail.request-size="10K" client.other-mail.region.offset="244GB"/>
    <variant name="middle-inner" title="Middle and inner" over="none" only="mail,other-mail"
             client.mail.request-size="10K" client.mail.region.offset="120GB"
             client.other-mail.region.offset="244GB"/>
    <variant name="outer-middle" title="Outer and middle" over="none" only="mail,other-mail"
             client.mail.request-size="10K" client.other-mail.region.offset="120GB"/>
    <variant name="neighbours" title="Both in the middle" over="none" only="mail,other-mail"
             client.mail.request-size="10K" client.mail.region.offset="120GB"
             client.other-mail.region.offset="124GB"/>

    <variant name="scan" title="Scan alone" over="none" only="scan"/>
    <variant name="scan-scan" title="Scan beside a scan" over="none" only="scan,other-scan"/>
    <variant name="scan-random" title="Scan beside random" over="none" only="scan,other-random"/>
    <variant name="random" title="Random alone" over="none" only="random"/>
    <variant name="random-scan" title="Random beside a scan" over="none" only="random,other-scan"/>
    <variant name="random-random" title="Random beside random" over="none"
             only="random,other-random"/>

    <measure name="mail" title="Mail server" unit="MB/s" value="clients.mail.bytes_per_s / 1e6"/>
    <measure name="response" title="Mean request" unit="ms" value="mean_ms"/>
    <measure name="scanning" title="Scan" unit="MB/s" value="clients.scan.bytes_per_s / 1e6"/>
    <measure name="seeking" title="Random" unit="MB/s" value="clients.random.bytes_per_s / 1e6"/>
    <measure name="scan-slowdown" title="Scan slowed" unit="x" value="scanning[scan] / scanning"/>
    <measure name="random-slowdown" title="Random slowed" unit="x" value="seeking[random] / seeking"/>

    <claim name="spread" title="The same files are faster in a small volume"
           paper="2.1 against 1.3 MB/s (1.6x)" value="mail[small] / mail[large]" unit="x"
           at-least="1.01"/>
    <claim name="outer-zone" title="Large files are faster the further out they lie"
           paper="Outer, then middle, then inner"
           value="least(mail[outer, file=10M] / mail[middle, file=10M],
                        mail[middle, file=10M] / mail[inner, file=10M])" unit="x" at-least="1.01"/>
    <claim name="zone-and-size" title="The zone matters more as files grow" paper="A trend"
           value="trend(mail[outer] / mail[inner], file)" at-least="0.8"/>
    <claim name="neighbours" title="Two volumes are fastest side by side" paper="Middle-middle is best"
           value="min(response[outer-inner|middle-inner|outer-middle]) / response[neighbours]"
           unit="x" at-least="1.01"/>
    <claim name="two-scans" title="Two scans interfere more than any other pair"
           paper="Near 18%; the others very little"
           value="scan-slowdown[scan-scan] /
                  most(scan-slowdown[scan-random],
                       max(random-slowdown[random-scan|random-random]))"
           unit="x" at-least="1.01"/>

    <figure name="spread" kind="bars" y="mail[small|large]"
            title="A mail server in a small and in a large volume (Figure 14 of the thesis)."/>
    <figure name="zones" along="file" y="mail[outer|middle|inner]" log="x"
            title="A volume in each zone (Figure 15a)."/>
    <figure name="pairs" kind="bars" y="response[outer-inner|middle-inner|outer-middle|neighbours]"
            title="Two volumes on one drive (Figure 15b)."/>
    <figure name="scan" kind="bars" y="scan-slowdown[scan-scan|scan-random]"
            title="A scan beside another reader."/>
    <figure name="random" kind="bars" y="random-slowdown[random-scan|random-random]"
            title="A random reader beside another reader."/>
  </experiment>
</scenario>
