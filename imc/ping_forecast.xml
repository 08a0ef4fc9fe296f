<?xml version="1.0" encoding="UTF-8"?>
<!-- Lutra's messages about the timing of tags, from 2400 to 2409. -->
<messages>
  <message id="2400" abbrev="PingForecast" name="Ping Forecast" category="Sensors">
    <description>When a tag will send its next pings. It follows the tag's newest TagEstimate, and is sent again when a
      foretold ping has passed unheard. Times are Unix times of the start of sending: the sound then has to travel, and
      its code lasts a few seconds. The times are foretold for a regular tag, and for one whose place in its programmed
      list of intervals is known. Otherwise they are zero, and only the earliest and latest are given.</description>
    <field abbrev="tag" name="Tag, Such As S256-200" type="plaintext"/>
    <field abbrev="last_time" name="The Last Ping That Was Heard" type="fp64_t" unit="s"/>
    <field abbrev="earliest_time" name="The Next Ping At The Earliest, Or Zero If Not Known" type="fp64_t" unit="s"/>
    <field abbrev="latest_time" name="The Next Ping At The Latest, Or Zero If Not Known" type="fp64_t" unit="s"/>
    <field abbrev="first_time" name="The Next Ping, Or Zero" type="fp64_t" unit="s"/>
    <field abbrev="second_time" name="The Second From Now, Or Zero" type="fp64_t" unit="s"/>
    <field abbrev="third_time" name="The Third From Now, Or Zero" type="fp64_t" unit="s"/>
    <field abbrev="fourth_time" name="The Fourth From Now, Or Zero" type="fp64_t" unit="s"/>
    <field abbrev="doubt" name="How Far Off Those Four May Be" type="fp32_t" unit="s"/>
    <field abbrev="flags" name="Flags" type="uint8_t" unit="Bitfield" prefix="PFF">
      <value id="0x01" abbrev="WHOLE_SECONDS" name="Its intervals are whole seconds, so one boat measures changes of range"/>
      <value id="0x02" abbrev="REGULAR" name="It keeps one period, which serves the same purpose"/>
      <value id="0x04" abbrev="LISTED" name="Its place in its programmed list is known"/>
      <value id="0x08" abbrev="PROGRAMMED" name="Its intervals are from the tag sheet, and not learnt from the pings"/>
    </field>
  </message>
</messages>
