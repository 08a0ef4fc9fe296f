<?xml version="1.0" encoding="UTF-8"?>
<!-- Lutra's messages about keeping clear, from 2140 to 2149. -->
<messages>
  <message id="2140" abbrev="BoatTrack" name="Boat Track" category="Navigation">
    <description>Where a boat of the fleet is and how it moves, for the others to keep clear of it.</description>
    <field abbrev="lat" name="Latitude In Ten-Millionths Of A Degree" type="int32_t"/>
    <field abbrev="lon" name="Longitude In Ten-Millionths Of A Degree" type="int32_t"/>
    <field abbrev="north_speed" name="Speed North" type="int16_t" unit="cm/s"/>
    <field abbrev="east_speed" name="Speed East" type="int16_t" unit="cm/s"/>
  </message>
</messages>
