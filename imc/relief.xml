<?xml version="1.0" encoding="UTF-8"?>
<!-- Lutra's messages about taking turns at sea, from 2420 to 2429. -->
<messages>
  <message id="2420" abbrev="ReliefState" name="Relief State" category="Maneuvering">
    <description>How long a boat's batteries last, and whether it is at work or at home for fresh ones. The boats of a
      hunt or a census agree on their turns from it. It is sent when the duty changes, and three times a minute.</description>
    <field abbrev="hunt" name="Checksum Of Its Present Or Last Hunt, Or Zero" type="uint16_t"/>
    <field abbrev="duty" name="Duty" type="uint8_t" unit="Enumerated" prefix="RLD">
      <value id="0" abbrev="OTHER" name="It does something else"/>
      <value id="1" abbrev="JOINING" name="On its way out"/>
      <value id="2" abbrev="WORKING" name="At work"/>
      <value id="3" abbrev="DUE" name="At work, and about to go home unless another boat says the same"/>
      <value id="4" abbrev="RETURNING" name="On its way home"/>
      <value id="5" abbrev="HOME" name="At home, and in need of fresh batteries"/>
      <value id="6" abbrev="CHARGED" name="At home and charged, waiting to be released"/>
    </field>
    <field abbrev="charge" name="Charge" type="fp32_t" unit="%"/>
    <field abbrev="endurance" name="Time At Work Until It Must Turn For Home" type="fp32_t" unit="s"/>
    <field abbrev="absence" name="Time To Sail Home, Change Batteries And Come Back" type="fp32_t" unit="s"/>
    <field abbrev="turn" name="Time At Work Until It Expects To Turn For Home; Infinite If It Stays To The End" type="fp32_t" unit="s"/>
  </message>
</messages>
