<?xml version="1.0" encoding="UTF-8"?>
<!-- Lutra's messages for the sea trial, from 2350 to 2359. -->
<messages>
  <message id="2350" abbrev="CrashStop" name="Crash Stop Maneuver" category="Maneuvering">
    <description>Maneuver: go astern for some seconds, with the bow kept towards a place. The place must lie beyond
      where the boat will stop.</description>
    <field abbrev="lat" name="Latitude" type="fp64_t" unit="rad"/>
    <field abbrev="lon" name="Longitude" type="fp64_t" unit="rad"/>
    <field abbrev="duration" name="Duration" type="uint16_t" unit="s"/>
    <field abbrev="speed" name="Thrust Astern" type="fp32_t" unit="%"/>
  </message>
</messages>
