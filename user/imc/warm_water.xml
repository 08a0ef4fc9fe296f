<?xml version="1.0" encoding="UTF-8"?>
<!-- Your own messages take ids from 3000 up. Each becomes a struct in "imc/msg/its_name.hpp". -->
<messages>
  <message id="3000" abbrev="WarmWater" name="Warm Water">
    <description>The water is warmer than it should be.</description>
    <field abbrev="excess" name="Excess Over The Limit" type="fp32_t" unit="°C"/>
  </message>
</messages>
