<?xml version="1.0" encoding="UTF-8"?>
<!-- Lutra's messages for what the echo sounder finds, from 2250 to 2259. -->
<messages>
  <message id="2250" abbrev="SoundedShoal" name="Sounded Shoal" category="Navigation">
    <description>A place that the echo sounder has found too shallow, whatever the chart says. It replaces the earlier
      one of that index, and a radius of zero withdraws it.</description>
    <field abbrev="index" name="Index" type="uint8_t"/>
    <field abbrev="lat" name="Latitude" type="fp64_t" unit="rad"/>
    <field abbrev="lon" name="Longitude" type="fp64_t" unit="rad"/>
    <field abbrev="radius" name="Radius" type="fp32_t" unit="m"/>
    <field abbrev="depth" name="Depth Below The Surface" type="fp32_t" unit="m"/>
  </message>
</messages>
