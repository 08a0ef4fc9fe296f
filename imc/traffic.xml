<?xml version="1.0" encoding="UTF-8"?>
<!-- Lutra's messages about keeping clear, from 2140 to 2149. -->
<messages>
  <message id="2140" abbrev="BoatTrack" name="Boat Track" category="Navigation">
    <description>Where a boat of the fleet is and how it moves over the ground, for the others to keep clear of it.</description>
    <field abbrev="lat" name="Latitude In Ten-Millionths Of A Degree" type="int32_t"/>
    <field abbrev="lon" name="Longitude In Ten-Millionths Of A Degree" type="int32_t"/>
    <field abbrev="north_speed" name="Speed North" type="int16_t" unit="cm/s"/>
    <field abbrev="east_speed" name="Speed East" type="int16_t" unit="cm/s"/>
    <field abbrev="goes_on" name="How Long It Means To Go On So, At Most 255" type="uint8_t" unit="s"/>
    <field abbrev="state" name="State" type="uint8_t" unit="Enumerated" prefix="BTS">
      <value id="0" abbrev="ADRIFT" name="Its thrusters are off"/>
      <value id="1" abbrev="UNDER_WAY" name="Under way, and it gives way"/>
      <value id="2" abbrev="WAITING" name="Stopped until its way is clear"/>
      <value id="3" abbrev="BY_HAND" name="An operator steers it"/>
    </field>
  </message>
</messages>
