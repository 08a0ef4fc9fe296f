<?xml version="1.0" encoding="UTF-8"?>
<messages>
  <message id="3000" abbrev="Odometer" name="Odometer">
    <description>How far the boat has gone since it was started.</description>
    <field abbrev="value" name="Distance" type="fp32_t" unit="m"/>
  </message>
</messages>
