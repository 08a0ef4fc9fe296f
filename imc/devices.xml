<?xml version="1.0" encoding="UTF-8"?>
<!-- Lutra's messages from the drivers of devices, from 2300 to 2309. -->
<messages>
  <message id="2300" abbrev="DriveErrors" name="Drive Errors" category="Actuation">
    <description>What the motors and the batteries themselves report as wrong, in words and sorted by its effect. A
      field is empty while there is nothing of its kind.</description>
    <field abbrev="motor" name="Why A Motor Has Stopped Itself" type="plaintext"/>
    <field abbrev="battery" name="Why A Battery May Cut Out" type="plaintext"/>
    <field abbrev="warning" name="What Leaves The Drive Running" type="plaintext"/>
  </message>
</messages>
