<?xml version="1.0" encoding="UTF-8"?>
<!-- Lutra's messages about tagged fish, from 2130 to 2139. -->
<messages>
  <message id="2130" abbrev="FishEstimate" name="Fish Estimate" category="Sensors">
    <description>Where this vessel's estimator has a tag, at the time of a ping, and when the next ping may come.
      It is sent again if a late detection changes it. The intervals are equal for a regular tag, and zero until four
      pings have been heard. The depth is the one assumed if the tag sends none.</description>
    <field abbrev="tag" name="Tag Id" type="uint32_t"/>
    <field abbrev="ping_time" name="When The Ping Was Sent" type="fp64_t" unit="s"/>
    <field abbrev="lat" name="Latitude" type="fp64_t" unit="rad"/>
    <field abbrev="lon" name="Longitude" type="fp64_t" unit="rad"/>
    <field abbrev="depth" name="Depth" type="fp32_t" unit="m"/>
    <field abbrev="north_speed" name="Speed North" type="fp32_t" unit="m/s"/>
    <field abbrev="east_speed" name="Speed East" type="fp32_t" unit="m/s"/>
    <field abbrev="sigma" name="Standard Deviation On Each Axis" type="fp32_t" unit="m"/>
    <field abbrev="receivers" name="Receivers That Heard The Ping" type="uint8_t"/>
    <field abbrev="shortest_interval" name="Shortest Time Between Pings, Or Zero" type="fp32_t" unit="s"/>
    <field abbrev="longest_interval" name="Longest Time Between Pings, Or Zero" type="fp32_t" unit="s"/>
  </message>
</messages>
