<?xml version="1.0" encoding="UTF-8"?>
<!-- Lutra's messages about a study's recordings, from 2280 to 2289. -->
<messages>
  <message id="2280" abbrev="TrackingSettings" name="Tracking Settings" category="Sensors">
    <description>What this vessel's estimator goes by, so that a log can be tracked again alike. It is sent with the
      first detection after a change or in a new log, and otherwise with one detection each minute.</description>
    <field abbrev="depth_factor" name="Depth Factor" type="fp64_t" unit="m"/>
    <field abbrev="tag_depth_factors" name="Tag Depth Factors" type="plaintext"/>
    <field abbrev="usual_depth" name="Usual Depth" type="fp64_t" unit="m"/>
    <field abbrev="usual_depth_deviation" name="Usual Depth Deviation" type="fp64_t" unit="m"/>
    <field abbrev="tag_speed" name="Tag Speed" type="fp64_t" unit="m/s"/>
    <field abbrev="sound_speed" name="Speed Of Sound" type="fp64_t" unit="m/s"/>
    <field abbrev="least_noise" name="Least Noise" type="fp64_t" unit="m"/>
    <field abbrev="hearing_range" name="Hearing Range" type="fp64_t" unit="m"/>
  </message>
</messages>
