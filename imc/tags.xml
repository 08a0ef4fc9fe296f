<?xml version="1.0" encoding="UTF-8"?>
<!-- Lutra's messages about the study's tags and how far they are heard, from 2410 to 2419. -->
<messages>
  <message id="2410" abbrev="HearingRange" name="Hearing Range" category="Sensors">
    <description>How far this vessel hears tags now, by what it and the other vessels have heard and missed. The
      evidence is this vessel's alone, so that the others can pool it without counting anything twice.</description>
    <field abbrev="range" name="Where It Hears Half Of The Pings While Quiet" type="fp32_t" unit="m"/>
    <field abbrev="doubt" name="Standard Deviation Of The Logarithm Of That" type="fp32_t"/>
    <field abbrev="thrust_loss" name="Decibels Lost To The Propellers, Over The Usual" type="fp32_t"/>
    <field abbrev="initial_range" name="The Range That It Started From" type="fp32_t" unit="m"/>
    <field abbrev="noise" name="Its Receiver's Mean Noise While Quiet, Or Zero" type="uint8_t"/>
    <field abbrev="evidence" name="Its Own Evidence For Each Range" type="rawdata"/>
  </message>

  <message id="2411" abbrev="TagDescription" name="Tag Description" category="Sensors">
    <description>What this vessel's tag sheet says of a tag that is heard, so that a log can be read without the sheet.
      It is sent with the tag's first detection in each log, and then with one in ten minutes.</description>
    <field abbrev="tag" name="Tag, Such As S256-200" type="plaintext"/>
    <field abbrev="fish_name" name="Name Of The Fish" type="plaintext"/>
    <field abbrev="species" name="Species" type="plaintext"/>
    <field abbrev="quantity" name="What Its Data Measure" type="plaintext"/>
    <field abbrev="value_unit" name="Unit Of That" type="plaintext"/>
    <field abbrev="slope" name="Value Of One Count, Or Zero If Not Known" type="fp64_t"/>
    <field abbrev="intercept" name="Value At No Count" type="fp64_t"/>
    <field abbrev="shortest_interval" name="Shortest Time Between Pings, Or Zero" type="fp32_t" unit="s"/>
    <field abbrev="longest_interval" name="Longest Time Between Pings, Or Zero" type="fp32_t" unit="s"/>
    <field abbrev="release_time" name="When The Fish Was Released, Or Zero" type="fp64_t" unit="s"/>
    <field abbrev="release_site" name="Where It Was Released" type="plaintext"/>
    <field abbrev="lat" name="Latitude Of That, Or Zero" type="fp64_t" unit="rad"/>
    <field abbrev="lon" name="Longitude Of That, Or Zero" type="fp64_t" unit="rad"/>
  </message>
</messages>
