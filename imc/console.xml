<?xml version="1.0" encoding="UTF-8"?>
<!-- Lutra's messages for its own console, from 2190 to 2219. -->
<messages>
  <message id="2190" abbrev="ParameterDeclaration" name="Parameter Declaration" category="Core">
    <description>One key of a task, with all that a form needs. The bounds are NaN where there are none.</description>
    <field abbrev="name" name="Name" type="plaintext"/>
    <field abbrev="value" name="Value" type="plaintext"/>
    <field abbrev="type" name="Type, As Neptus Spells It" type="plaintext"/>
    <field abbrev="initial" name="Default" type="plaintext"/>
    <field abbrev="unit" name="Unit" type="plaintext"/>
    <field abbrev="about" name="What It Does" type="plaintext"/>
    <field abbrev="choices" name="Allowed Words, Between Commas" type="plaintext"/>
    <field abbrev="least" name="Least" type="fp64_t"/>
    <field abbrev="most" name="Most" type="fp64_t"/>
    <field abbrev="change" name="When It Changes" type="uint8_t" unit="Enumerated" prefix="PDC">
      <value id="0" abbrev="LIVE" name="At once"/>
      <value id="1" abbrev="RESTART" name="By restarting the task"/>
      <value id="2" abbrev="NEVER" name="Only in the configuration"/>
    </field>
    <field abbrev="for_operators" name="Meant For Operators" type="uint8_t" unit="Enumerated" enum-def="Boolean"/>
  </message>

  <message id="2191" abbrev="ParameterForm" name="Parameter Form" category="Core">
    <description>Asks a task for its keys, or sets some by their names and values. The answer to a query has all of them. That
      to a change has those that were named, and says why any was refused.</description>
    <field abbrev="op" name="Operation" type="uint8_t" unit="Enumerated" prefix="PFM">
      <value id="0" abbrev="QUERY" name="Query"/>
      <value id="1" abbrev="SET" name="Set"/>
      <value id="2" abbrev="SET_AND_SAVE" name="Set, and keep across restarts"/>
      <value id="3" abbrev="REPORT" name="Report"/>
    </field>
    <field abbrev="request_id" name="Request Id" type="uint16_t"/>
    <field abbrev="name" name="Entity Label" type="plaintext"/>
    <field abbrev="parameters" name="Parameters" type="message-list" message-type="ParameterDeclaration"/>
    <field abbrev="refusals" name="Why Any Was Refused" type="plaintext"/>
  </message>

  <message id="2192" abbrev="OperatorPresent" name="Operator Present" category="Vehicle Supervision">
    <description>An operator is at the station's page or API. With an operator's authority, it counts as a console's
      heartbeat. The station's own heartbeat does not, since it goes on when everyone has left.</description>
  </message>

  <message id="2193" abbrev="SaveLinkRule" name="Save Link Rule" category="Networking">
    <description>Sets a rule as LinkRule does, and keeps it across restarts. An empty rule takes the saved one away too. The
      answer is a LinkRule. What cannot be saved is not set.</description>
    <field abbrev="peer" name="Peer's Name" type="plaintext"/>
    <field abbrev="type" name="Type" type="plaintext"/>
    <field abbrev="rule" name="Rule" type="plaintext"/>
  </message>
</messages>
