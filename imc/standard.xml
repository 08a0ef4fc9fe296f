<?xml version="1.0" encoding="UTF-8"?>
<!-- The standard IMC messages that Lutra uses. Ids, names, types and units are those of IMC 5.4.31 (LSTS, University of Porto). -->
<messages name="IMC" long-name="Inter Module Communication" version="5.4.31">
  <types>
    <type name="int8_t" size="1"/>
    <type name="uint8_t" size="1"/>
    <type name="int16_t" size="2"/>
    <type name="uint16_t" size="2"/>
    <type name="int32_t" size="4"/>
    <type name="uint32_t" size="4"/>
    <type name="int64_t" size="8"/>
    <type name="fp32_t" size="4"/>
    <type name="fp64_t" size="8"/>
    <type name="rawdata"/>
    <type name="plaintext"/>
    <type name="message"/>
    <type name="message-list"/>
  </types>
  <enumerations>
    <def abbrev="Boolean" name="Boolean Value" prefix="BOOL">
      <value id="0" abbrev="FALSE" name="False"/>
      <value id="1" abbrev="TRUE" name="True"/>
    </def>
    <def abbrev="SpeedUnits" name="Speed Units" prefix="SUNITS">
      <value id="0" abbrev="METERS_PS" name="Meters per second"/>
      <value id="1" abbrev="RPM" name="RPM"/>
      <value id="2" abbrev="PERCENTAGE" name="Percentage"/>
    </def>
    <def abbrev="SystemType" name="System Type" prefix="SYSTEMTYPE">
      <value id="0" abbrev="CCU" name="CCU"/>
      <value id="1" abbrev="HUMANSENSOR" name="Human-portable Sensor"/>
      <value id="2" abbrev="UUV" name="UUV"/>
      <value id="3" abbrev="USV" name="USV"/>
      <value id="4" abbrev="UAV" name="UAV"/>
      <value id="5" abbrev="UGV" name="UGV"/>
      <value id="6" abbrev="STATICSENSOR" name="Static sensor"/>
      <value id="7" abbrev="MOBILESENSOR" name="Mobile sensor"/>
      <value id="8" abbrev="WSN" name="Wireless Sensor Network"/>
    </def>
    <def abbrev="ZUnits" name="Z Units" prefix="Z">
      <value id="0" abbrev="NONE" name="None"/>
      <value id="1" abbrev="DEPTH" name="Depth"/>
      <value id="2" abbrev="ALTITUDE" name="Altitude"/>
      <value id="3" abbrev="HEIGHT" name="Height"/>
    </def>
  </enumerations>
  <bitfields>
    <def abbrev="CLoopsMask" name="Control Loops Mask" prefix="CL">
      <value id="0x00000000" abbrev="NONE" name="None"/>
      <value id="0x00000001" abbrev="PATH" name="Path Control"/>
      <value id="0x00000002" abbrev="TELEOPERATION" name="Teleoperation Control"/>
      <value id="0x00000004" abbrev="ALTITUDE" name="Altitude Control"/>
      <value id="0x00000008" abbrev="DEPTH" name="Depth Control"/>
      <value id="0x00000010" abbrev="ROLL" name="Roll Control"/>
      <value id="0x00000020" abbrev="PITCH" name="Pitch Control"/>
      <value id="0x00000040" abbrev="YAW" name="Yaw Control"/>
      <value id="0x00000080" abbrev="SPEED" name="Speed Control"/>
      <value id="0x00000100" abbrev="YAW_RATE" name="Yaw Rate Control"/>
      <value id="0x00000200" abbrev="VERTICAL_RATE" name="Vertical Rate Control"/>
      <value id="0x00000400" abbrev="TORQUE" name="Torque Control"/>
      <value id="0x00000800" abbrev="FORCE" name="Force Control"/>
      <value id="0x00001000" abbrev="VELOCITY" name="Velocity Control"/>
      <value id="0x00002000" abbrev="THROTTLE" name="Throttle Control"/>
      <value id="0x40000000" abbrev="EXTERNAL" name="Unspecified External Control"/>
      <value id="0x80000000" abbrev="NO_OVERRIDE" name="Non-overridable control"/>
      <value id="0xFFFFFFFF" abbrev="ALL" name="All"/>
    </def>
    <def abbrev="OpLimitsMask" name="Operational Limits Mask" prefix="OPL">
      <value id="0x01" abbrev="MAX_DEPTH" name="Maximum Depth"/>
      <value id="0x02" abbrev="MIN_ALT" name="Minimum Altitude"/>
      <value id="0x04" abbrev="MAX_ALT" name="Maximum Altitude"/>
      <value id="0x08" abbrev="MIN_SPEED" name="Minimum Speed"/>
      <value id="0x10" abbrev="MAX_SPEED" name="Maximum Speed"/>
      <value id="0x20" abbrev="MAX_VRATE" name="Maximum Vertical Rate"/>
      <value id="0x40" abbrev="AREA" name="Operation Area"/>
    </def>
  </bitfields>
  <message-groups>
    <message-group abbrev="Maneuver" name="Maneuver">
      <message-type abbrev="Alignment"/>
      <message-type abbrev="AutonomousSection"/>
      <message-type abbrev="CommsRelay"/>
      <message-type abbrev="CompassCalibration"/>
      <message-type abbrev="CoverArea"/>
      <message-type abbrev="CustomManeuver"/>
      <message-type abbrev="Dislodge"/>
      <message-type abbrev="Drop"/>
      <message-type abbrev="IdleManeuver"/>
      <message-type abbrev="ImageTracking"/>
      <message-type abbrev="Elevator"/>
      <message-type abbrev="FollowPath"/>
      <message-type abbrev="FollowPoint"/>
      <message-type abbrev="FollowReference"/>
      <message-type abbrev="FollowTrajectory"/>
      <message-type abbrev="FormationPlanExecution"/>
      <message-type abbrev="Goto"/>
      <message-type abbrev="Land"/>
      <message-type abbrev="Launch"/>
      <message-type abbrev="Loiter"/>
      <message-type abbrev="LowLevelControl"/>
      <message-type abbrev="Magnetometer"/>
      <message-type abbrev="PopUp"/>
      <message-type abbrev="Rows"/>
      <message-type abbrev="RowsCoverage"/>
      <message-type abbrev="Sample"/>
      <message-type abbrev="ScheduledGoto"/>
      <message-type abbrev="StationKeeping"/>
      <message-type abbrev="StationKeepingExtended"/>
      <message-type abbrev="Takeoff"/>
      <message-type abbrev="Teleoperation"/>
      <message-type abbrev="VehicleFormation"/>
      <message-type abbrev="YoYo"/>
    </message-group>
    <message-group abbrev="ControlCommand" name="Control Command">
      <message-type abbrev="DesiredZ"/>
      <message-type abbrev="DesiredHeading"/>
      <message-type abbrev="DesiredRoll"/>
      <message-type abbrev="DesiredPitch"/>
      <message-type abbrev="DesiredSpeed"/>
      <message-type abbrev="DesiredPath"/>
      <message-type abbrev="DesiredThrottle"/>
    </message-group>
  </message-groups>
  <header>
    <field abbrev="sync" name="Synchronization Number" type="uint16_t" value="0xFE54" fixed="true"/>
    <field abbrev="mgid" name="Message Identification Number" type="uint16_t"/>
    <field abbrev="size" name="Message size" type="uint16_t" unit="byte"/>
    <field abbrev="timestamp" name="Time stamp" type="fp64_t" unit="s"/>
    <field abbrev="src" name="Source Address" type="uint16_t"/>
    <field abbrev="src_ent" name="Source Entity" type="uint8_t"/>
    <field abbrev="dst" name="Destination Address" type="uint16_t"/>
    <field abbrev="dst_ent" name="Destination Entity" type="uint8_t"/>
  </header>
  <footer>
    <field abbrev="crc16" name="Check Sum (CRC-16-IBM)" type="uint16_t"/>
  </footer>

  <message id="1" abbrev="EntityState" name="Entity State" category="Core">
    <description>How healthy an entity is. Sent each second and at every change.</description>
    <field abbrev="state" name="State" type="uint8_t" unit="Enumerated" prefix="ESTA">
      <value id="0" abbrev="BOOT" name="Bootstrapping"/>
      <value id="1" abbrev="NORMAL" name="Normal Operation"/>
      <value id="2" abbrev="FAULT" name="Fault"/>
      <value id="3" abbrev="ERROR" name="Error"/>
      <value id="4" abbrev="FAILURE" name="Failure"/>
    </field>
    <field abbrev="flags" name="Flags" type="uint8_t" unit="Bitfield" prefix="EFLA">
      <value id="0x01" abbrev="HUMAN_INTERVENTION" name="Human Intervention Required"/>
    </field>
    <field abbrev="description" name="Complementary description" type="plaintext"/>
  </message>

  <message id="2" abbrev="QueryEntityState" name="Query Entity State" category="Core">
    <description>Asks entities to send their EntityState now.</description>
  </message>

  <message id="3" abbrev="EntityInfo" name="Entity Information" category="Core">
    <description>Ties an entity's number to its label and task.</description>
    <field abbrev="id" name="Entity Identifier" type="uint8_t"/>
    <field abbrev="label" name="Label" type="plaintext"/>
    <field abbrev="component" name="Component name" type="plaintext"/>
    <field abbrev="act_time" name="Activation Time" type="uint16_t" unit="s"/>
    <field abbrev="deact_time" name="Deactivation Time" type="uint16_t" unit="s"/>
  </message>

  <message id="4" abbrev="QueryEntityInfo" name="Query Entity Information" category="Core">
    <description>Asks for the EntityInfo of one entity.</description>
    <field abbrev="id" name="Entity Identifier" type="uint8_t"/>
  </message>

  <message id="5" abbrev="EntityList" name="Entity List" category="Core">
    <description>Asks for, or gives, every label with its number, as Label=id;Label=id.</description>
    <field abbrev="op" name="operation" type="uint8_t" unit="Enumerated" prefix="OP">
      <value id="0" abbrev="REPORT" name="Report"/>
      <value id="1" abbrev="QUERY" name="Query"/>
      <value id="2" abbrev="RELOAD" name="Reload"/>
    </field>
    <field abbrev="list" name="list" type="plaintext" unit="TupleList"/>
  </message>

  <message id="7" abbrev="CpuUsage" name="CPU Usage" category="Core">
    <description>The share of the computer that the sender uses.</description>
    <field abbrev="value" name="Usage percentage" type="uint8_t" unit="%" max="100"/>
  </message>

  <message id="9" abbrev="RestartSystem" name="Restart System" category="Core">
    <description>Asks for a restart.</description>
    <field abbrev="type" name="Restart Type" type="uint8_t" unit="Enumerated" prefix="RSTYPE">
      <value id="1" abbrev="DUNE" name="Dune"/>
      <value id="2" abbrev="SYSTEM" name="System"/>
      <value id="3" abbrev="TASK" name="Task"/>
    </field>
  </message>

  <message id="14" abbrev="EntityActivationState" name="Entity Activation State" category="Core">
    <description>Whether an entity that can be switched is on, off or on its way.</description>
    <field abbrev="state" name="State" type="uint8_t" unit="Enumerated" prefix="EAS">
      <value id="0" abbrev="INACTIVE" name="Entity is Inactive"/>
      <value id="1" abbrev="ACTIVE" name="Entity is Active"/>
      <value id="2" abbrev="ACT_IP" name="Activation in Progress"/>
      <value id="3" abbrev="ACT_DONE" name="Activation Completed"/>
      <value id="4" abbrev="ACT_FAIL" name="Activation Failed"/>
      <value id="5" abbrev="DEACT_IP" name="Deactivation In Progress"/>
      <value id="6" abbrev="DEACT_DONE" name="Deactivation Completed"/>
      <value id="7" abbrev="DEACT_FAIL" name="Deactivation Failed"/>
    </field>
    <field abbrev="error" name="Error" type="plaintext"/>
  </message>

  <message id="15" abbrev="QueryEntityActivationState" name="Query Entity Activation State" category="Core">
    <description>Asks for EntityActivationState.</description>
  </message>

  <message id="50" abbrev="SimulatedState" name="Simulated State" category="Simulation">
    <description>The simulator's truth: a reference point, the offset from it, and the motion.</description>
    <field abbrev="lat" name="Latitude (WGS-84)" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="lon" name="Longitude (WGS-84)" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="height" name="Height (WGS-84)" type="fp32_t" unit="m"/>
    <field abbrev="x" name="Offset north (m)" type="fp32_t" unit="m"/>
    <field abbrev="y" name="Offset east (m)" type="fp32_t" unit="m"/>
    <field abbrev="z" name="Offset down (m)" type="fp32_t" unit="m"/>
    <field abbrev="phi" name="Rotation over x axis" type="fp32_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="theta" name="Rotation over y axis" type="fp32_t" unit="rad" min="-1.57079632679490" max="1.57079632679490"/>
    <field abbrev="psi" name="Rotation over z axis" type="fp32_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="u" name="Body-Fixed xx Linear Velocity" type="fp32_t" unit="m/s"/>
    <field abbrev="v" name="Body-Fixed yy Linear Velocity" type="fp32_t" unit="m/s"/>
    <field abbrev="w" name="Body-Fixed zz Linear Velocity" type="fp32_t" unit="m/s"/>
    <field abbrev="p" name="Angular Velocity in x" type="fp32_t" unit="rad/s" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="q" name="Angular Velocity in y" type="fp32_t" unit="rad/s" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="r" name="Angular Velocity in z" type="fp32_t" unit="rad/s" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="svx" name="Stream Velocity X (North)" type="fp32_t" unit="m/s"/>
    <field abbrev="svy" name="Stream Velocity Y (East)" type="fp32_t" unit="m/s"/>
    <field abbrev="svz" name="Stream Velocity Z (Down)" type="fp32_t" unit="m/s"/>
  </message>

  <message id="100" abbrev="StorageUsage" name="Storage Usage" category="Storage">
    <description>The size of the log disk, and how full it is.</description>
    <field abbrev="available" name="Available" type="uint32_t" unit="MiB"/>
    <field abbrev="value" name="Usage" type="uint8_t" unit="%" max="100"/>
  </message>

  <message id="101" abbrev="CacheControl" name="Cache Control" category="Storage">
    <description>Stores a message across restarts, or loads, copies or clears those stored.</description>
    <field abbrev="op" name="Control Operation" type="uint8_t" unit="Enumerated" prefix="COP">
      <value id="0" abbrev="STORE" name="Store"/>
      <value id="1" abbrev="LOAD" name="Load"/>
      <value id="2" abbrev="CLEAR" name="Clear"/>
      <value id="3" abbrev="COPY" name="Copy Snapshot"/>
      <value id="4" abbrev="COPY_COMPLETE" name="Snapshot Copy Complete"/>
    </field>
    <field abbrev="snapshot" name="Snapshot destination" type="plaintext"/>
    <field abbrev="message" name="Message" type="message"/>
  </message>

  <message id="102" abbrev="LoggingControl" name="Logging Control" category="Storage">
    <description>Starts, stops and names logs.</description>
    <field abbrev="op" name="Control Operation" type="uint8_t" unit="Enumerated" prefix="COP">
      <value id="0" abbrev="REQUEST_START" name="Request Start of Logging"/>
      <value id="1" abbrev="STARTED" name="Logging Started"/>
      <value id="2" abbrev="REQUEST_STOP" name="Request Logging Stop"/>
      <value id="3" abbrev="STOPPED" name="Logging Stopped"/>
      <value id="4" abbrev="REQUEST_CURRENT_NAME" name="Request Current Log Name"/>
      <value id="5" abbrev="CURRENT_NAME" name="Current Log Name"/>
    </field>
    <field abbrev="name" name="Log Label / Path" type="plaintext"/>
  </message>

  <message id="103" abbrev="LogBookEntry" name="Log Book Entry" category="Storage">
    <description>One line of the log book.</description>
    <field abbrev="type" name="Type" type="uint8_t" unit="Enumerated" prefix="LBET">
      <value id="0" abbrev="INFO" name="Information"/>
      <value id="1" abbrev="WARNING" name="Warning"/>
      <value id="2" abbrev="ERROR" name="Error"/>
      <value id="3" abbrev="CRITICAL" name="Critical"/>
      <value id="4" abbrev="DEBUG" name="Debug"/>
    </field>
    <field abbrev="htime" name="Timestamp" type="fp64_t" unit="s"/>
    <field abbrev="context" name="Context" type="plaintext"/>
    <field abbrev="text" name="Text" type="plaintext"/>
  </message>

  <message id="104" abbrev="LogBookControl" name="Log Book Control" category="Storage">
    <description>Asks for, clears or returns recent log book lines.</description>
    <field abbrev="command" name="Command" type="uint8_t" unit="Enumerated" prefix="LBC">
      <value id="0" abbrev="GET" name="Get"/>
      <value id="1" abbrev="CLEAR" name="Clear"/>
      <value id="2" abbrev="GET_ERR" name="Get Errors"/>
      <value id="3" abbrev="REPLY" name="Reply"/>
    </field>
    <field abbrev="htime" name="Timestamp" type="fp64_t" unit="s"/>
    <field abbrev="msg" name="Messages" type="message-list" message-type="LogBookEntry"/>
  </message>

  <message id="150" abbrev="Heartbeat" name="Heartbeat" category="Networking">
    <description>Says each second that the sender is there.</description>
  </message>

  <message id="151" abbrev="Announce" name="Announce" category="Networking">
    <description>Tells the network a system's name, kind, position and services.</description>
    <field abbrev="sys_name" name="System Name" type="plaintext"/>
    <field abbrev="sys_type" name="System Type" type="uint8_t" unit="Enumerated" enum-def="SystemType"/>
    <field abbrev="owner" name="Control Owner" type="uint16_t"/>
    <field abbrev="lat" name="Latitude WGS-84" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="lon" name="Longitude WGS-84" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="height" name="Height WGS-84" type="fp32_t" unit="m"/>
    <field abbrev="services" name="Services" type="plaintext"/>
  </message>

  <message id="152" abbrev="AnnounceService" name="Announce Service" category="Networking">
    <description>Tells the announcer of a service to list.</description>
    <field abbrev="service" name="Service" type="plaintext"/>
    <field abbrev="service_type" name="ServiceType" type="uint8_t" unit="Bitfield" prefix="SRV_TYPE">
      <value id="0x01" abbrev="EXTERNAL" name="External"/>
      <value id="0x02" abbrev="LOCAL" name="Local"/>
    </field>
  </message>

  <message id="153" abbrev="RSSI" name="Receive Signal Strength Information" category="Networking">
    <description>The strength of a radio's signal.</description>
    <field abbrev="value" name="Value" type="fp32_t" unit="%" max="100"/>
  </message>

  <message id="156" abbrev="Sms" name="SMS" category="Networking">
    <description>A short text to send by phone.</description>
    <field abbrev="number" name="Number" type="plaintext"/>
    <field abbrev="timeout" name="Timeout" type="uint16_t"/>
    <field abbrev="contents" name="Contents" type="plaintext"/>
  </message>

  <message id="160" abbrev="TextMessage" name="Text Message" category="Networking">
    <description>A line of text from a person, such as a command.</description>
    <field abbrev="origin" name="Origin" type="plaintext"/>
    <field abbrev="text" name="Text" type="plaintext"/>
  </message>

  <message id="206" abbrev="AcousticMessage" name="Acoustic Message" category="Acoustic Communication">
    <description>Holds one message. In a log's lists, it wraps each item that Neptus could not otherwise read.</description>
    <field abbrev="message" name="Message to send" type="message"/>
  </message>

  <message id="250" abbrev="Rpm" name="Revolutions Per Minute" category="Sensors">
    <description>How fast a propeller turns.</description>
    <field abbrev="value" name="Value" type="int16_t" unit="rpm"/>
  </message>

  <message id="251" abbrev="Voltage" name="Voltage" category="Sensors">
    <description>A measured voltage.</description>
    <field abbrev="value" name="Measured Voltage Value" type="fp32_t" unit="V"/>
  </message>

  <message id="252" abbrev="Current" name="Current" category="Sensors">
    <description>A measured electric current.</description>
    <field abbrev="value" name="Measured Current Value" type="fp32_t" unit="A"/>
  </message>

  <message id="253" abbrev="GpsFix" name="GPS Fix" category="Sensors">
    <description>One satellite fix. The validity bits say which fields count.</description>
    <field abbrev="validity" name="Validity" type="uint16_t" unit="Bitfield" prefix="GFV">
      <value id="0x0001" abbrev="VALID_DATE" name="Valid Date"/>
      <value id="0x0002" abbrev="VALID_TIME" name="Valid Time"/>
      <value id="0x0004" abbrev="VALID_POS" name="Valid Position"/>
      <value id="0x0008" abbrev="VALID_COG" name="Valid Course Over Ground"/>
      <value id="0x0010" abbrev="VALID_SOG" name="Valid Speed Over Ground"/>
      <value id="0x0020" abbrev="VALID_HACC" name="Valid Horizontal Accuracy Estimate"/>
      <value id="0x0040" abbrev="VALID_VACC" name="Valid Vertical Accuracy Estimate"/>
      <value id="0x0080" abbrev="VALID_HDOP" name="Valid Horizontal Dilution of Precision"/>
      <value id="0x0100" abbrev="VALID_VDOP" name="Valid Vertical Dilution of Precision"/>
    </field>
    <field abbrev="type" name="Type" type="uint8_t" unit="Enumerated" prefix="GFT">
      <value id="0x00" abbrev="STANDALONE" name="Stand Alone"/>
      <value id="0x01" abbrev="DIFFERENTIAL" name="Differential"/>
      <value id="0x02" abbrev="DEAD_RECKONING" name="Dead Reckoning"/>
      <value id="0x03" abbrev="MANUAL_INPUT" name="Manual Input"/>
      <value id="0x04" abbrev="SIMULATION" name="Simulation"/>
    </field>
    <field abbrev="utc_year" name="UTC Year" type="uint16_t"/>
    <field abbrev="utc_month" name="UTC Month" type="uint8_t"/>
    <field abbrev="utc_day" name="UTC Day" type="uint8_t"/>
    <field abbrev="utc_time" name="UTC Time of Fix" type="fp32_t" unit="s"/>
    <field abbrev="lat" name="Latitude WGS-84" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="lon" name="Longitude WGS-84" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="height" name="Height above WGS-84 ellipsoid" type="fp32_t" unit="m"/>
    <field abbrev="satellites" name="Number of Satellites" type="uint8_t"/>
    <field abbrev="cog" name="Course Over Ground" type="fp32_t" unit="rad"/>
    <field abbrev="sog" name="Speed Over Ground" type="fp32_t" unit="m/s"/>
    <field abbrev="hdop" name="Horizontal Dilution of Precision" type="fp32_t"/>
    <field abbrev="vdop" name="Vertical Dilution of Precision" type="fp32_t"/>
    <field abbrev="hacc" name="Horizontal Accuracy Estimate" type="fp32_t" unit="m"/>
    <field abbrev="vacc" name="Vertical Accuracy Estimate" type="fp32_t" unit="m"/>
  </message>

  <message id="254" abbrev="EulerAngles" name="Euler Angles" category="Sensors">
    <description>Roll, pitch and heading.</description>
    <field abbrev="time" name="Device Time" type="fp64_t" unit="s"/>
    <field abbrev="phi" name="Roll Angle" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="theta" name="Pitch Angle" type="fp64_t" unit="rad" min="-1.57079632679490" max="1.57079632679490"/>
    <field abbrev="psi" name="Yaw Angle (True)" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="psi_magnetic" name="Yaw Angle (Magnetic)" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
  </message>

  <message id="256" abbrev="AngularVelocity" name="Angular Velocity" category="Sensors">
    <description>Rates of turn about the body's axes.</description>
    <field abbrev="time" name="Device Time" type="fp64_t" unit="s"/>
    <field abbrev="x" name="X" type="fp64_t" unit="rad/s"/>
    <field abbrev="y" name="Y" type="fp64_t" unit="rad/s"/>
    <field abbrev="z" name="Z" type="fp64_t" unit="rad/s"/>
  </message>

  <message id="257" abbrev="Acceleration" name="Acceleration" category="Sensors">
    <description>Acceleration along the body's axes.</description>
    <field abbrev="time" name="Device Time" type="fp64_t" unit="s"/>
    <field abbrev="x" name="X" type="fp64_t" unit="m/s/s"/>
    <field abbrev="y" name="Y" type="fp64_t" unit="m/s/s"/>
    <field abbrev="z" name="Z" type="fp64_t" unit="m/s/s"/>
  </message>

  <message id="259" abbrev="GroundVelocity" name="Ground Velocity" category="Sensors">
    <description>Velocity over the ground along the body's axes.</description>
    <field abbrev="validity" name="Validity" type="uint8_t" unit="Bitfield" prefix="VAL">
      <value id="0x01" abbrev="VEL_X" name="X component is valid"/>
      <value id="0x02" abbrev="VEL_Y" name="Y component is valid"/>
      <value id="0x04" abbrev="VEL_Z" name="Z component is valid"/>
    </field>
    <field abbrev="x" name="X" type="fp64_t" unit="m/s"/>
    <field abbrev="y" name="Y" type="fp64_t" unit="m/s"/>
    <field abbrev="z" name="Z" type="fp64_t" unit="m/s"/>
  </message>

  <message id="262" abbrev="Distance" name="Distance" category="Sensors">
    <description>A range from an echo sounder or other ranging sensor.</description>
    <field abbrev="validity" name="Validity" type="uint8_t" unit="Enumerated" prefix="DV">
      <value id="0" abbrev="INVALID" name="Invalid"/>
      <value id="1" abbrev="VALID" name="Valid"/>
    </field>
    <field abbrev="location" name="Location" type="message-list" message-type="DeviceState"/>
    <field abbrev="beam_config" name="Beam Configuration" type="message-list" message-type="BeamConfig"/>
    <field abbrev="value" name="Measured Distance" type="fp32_t" unit="m"/>
  </message>

  <message id="263" abbrev="Temperature" name="Temperature" category="Sensors">
    <description>A measured temperature.</description>
    <field abbrev="value" name="Measured Temperature" type="fp32_t" unit="°C"/>
  </message>

  <message id="264" abbrev="Pressure" name="Pressure" category="Sensors">
    <description>A measured pressure.</description>
    <field abbrev="value" name="Measured Pressure" type="fp64_t" unit="hPa"/>
  </message>

  <message id="267" abbrev="SoundSpeed" name="Sound Speed" category="Sensors">
    <description>The speed of sound in the water.</description>
    <field abbrev="value" name="Computed Sound Speed" type="fp32_t" unit="m/s"/>
  </message>

  <message id="270" abbrev="Salinity" name="Salinity" category="Sensors">
    <description>The water's salinity.</description>
    <field abbrev="value" name="Measured Salinity" type="fp32_t" unit="PSU"/>
  </message>

  <message id="271" abbrev="WindSpeed" name="Wind Speed" category="Sensors">
    <description>The wind's direction and speed.</description>
    <field abbrev="direction" name="Direction" type="fp32_t" unit="rad"/>
    <field abbrev="speed" name="Speed" type="fp32_t" unit="m/s"/>
    <field abbrev="turbulence" name="Turbulence" type="fp32_t" unit="m/s"/>
  </message>

  <message id="273" abbrev="DevDataText" name="Device Data (Text)" category="Sensors">
    <description>Text exactly as a device sent it.</description>
    <field abbrev="value" name="Value" type="plaintext"/>
  </message>

  <message id="274" abbrev="DevDataBinary" name="Device Data (Binary)" category="Sensors">
    <description>Bytes exactly as a device sent them.</description>
    <field abbrev="value" name="Value" type="rawdata"/>
  </message>

  <message id="279" abbrev="FuelLevel" name="Fuel Level" category="Sensors">
    <description>The energy that is left.</description>
    <field abbrev="value" name="Value" type="fp32_t" unit="%" min="0" max="100"/>
    <field abbrev="confidence" name="Confidence Level" type="fp32_t" unit="%" min="0" max="100"/>
    <field abbrev="opmodes" name="Operation Modes" type="plaintext" unit="TupleList"/>
  </message>

  <message id="282" abbrev="DeviceState" name="Device State" category="Sensors">
    <description>Where a sensor sits on the hull, and where it points.</description>
    <field abbrev="x" name="Device Position - X" type="fp32_t" unit="m"/>
    <field abbrev="y" name="Device Position - Y" type="fp32_t" unit="m"/>
    <field abbrev="z" name="Device Position - Z" type="fp32_t" unit="m"/>
    <field abbrev="phi" name="Device Rotation - X" type="fp32_t" unit="rad"/>
    <field abbrev="theta" name="Device Rotation - Y" type="fp32_t" unit="rad"/>
    <field abbrev="psi" name="Device Rotation - Z" type="fp32_t" unit="rad"/>
  </message>

  <message id="283" abbrev="BeamConfig" name="Beam Configuration" category="Sensors">
    <description>The opening angles of a sensor's beam.</description>
    <field abbrev="beam_width" name="Beam Width" type="fp32_t" unit="rad" min="0" max="3.141592653589793"/>
    <field abbrev="beam_height" name="Beam Height" type="fp32_t" unit="rad" min="0" max="3.141592653589793"/>
  </message>

  <message id="301" abbrev="SetThrusterActuation" name="Set Thruster Actuation" category="Actuation">
    <description>The order to one thruster, from -1 astern to 1 ahead. Thruster 0 is port.</description>
    <field abbrev="id" name="Thruster Number" type="uint8_t"/>
    <field abbrev="value" name="Actuation Value" type="fp32_t" min="-1" max="1"/>
  </message>

  <message id="304" abbrev="RemoteActionsRequest" name="Remote Actions Request" category="Actuation">
    <description>Asks for, or lists, the axes and buttons that the vessel obeys.</description>
    <field abbrev="op" name="operation" type="uint8_t" unit="Enumerated" prefix="OP">
      <value id="0" abbrev="REPORT" name="Report"/>
      <value id="1" abbrev="QUERY" name="Query"/>
      <value id="2" abbrev="REGISTER" name="Register"/>
    </field>
    <field abbrev="actions" name="Actions" type="plaintext" unit="TupleList"/>
  </message>

  <message id="305" abbrev="RemoteActions" name="Remote Actions" category="Actuation">
    <description>The present state of the operator's axes and buttons.</description>
    <field abbrev="actions" name="Actions" type="plaintext" unit="TupleList"/>
  </message>

  <message id="308" abbrev="PowerOperation" name="Power Operation" category="Actuation">
    <description>Asks for, or tells of, a power-down or power-up.</description>
    <field abbrev="op" name="Operation" type="uint8_t" unit="Enumerated" prefix="POP">
      <value id="0" abbrev="PWR_DOWN" name="Power Down"/>
      <value id="1" abbrev="PWR_DOWN_IP" name="Power Down in Progress"/>
      <value id="2" abbrev="PWR_DOWN_ABORTED" name="Power Down Aborted"/>
      <value id="3" abbrev="SCHED_PWR_DOWN" name="Schedule Power Down"/>
      <value id="4" abbrev="PWR_UP" name="Power Up"/>
      <value id="5" abbrev="PWR_UP_IP" name="Power Up in Progress"/>
      <value id="6" abbrev="SCHED_PWR_UP" name="Schedule Power Up"/>
    </field>
    <field abbrev="time_remain" name="Time Remaining" type="fp32_t" unit="s"/>
    <field abbrev="sched_time" name="Scheduled Time" type="fp64_t" unit="s"/>
  </message>

  <message id="309" abbrev="PowerChannelControl" name="Power Channel Control" category="Actuation">
    <description>Switches a named power output.</description>
    <field abbrev="name" name="Channel Name" type="plaintext"/>
    <field abbrev="op" name="Operation" type="uint8_t" unit="Enumerated" prefix="PCC_OP" max="7">
      <value id="0" abbrev="TURN_OFF" name="Turn Off"/>
      <value id="1" abbrev="TURN_ON" name="Turn On"/>
      <value id="2" abbrev="TOGGLE" name="Toggle"/>
      <value id="3" abbrev="SCHED_ON" name="Schedule Turn On"/>
      <value id="4" abbrev="SCHED_OFF" name="Schedule Turn Off"/>
      <value id="5" abbrev="SCHED_RESET" name="Reset Schedules"/>
      <value id="6" abbrev="SAVE" name="Save Current State"/>
      <value id="7" abbrev="RESTART" name="Restart"/>
    </field>
    <field abbrev="sched_time" name="Scheduled Time" type="fp64_t" unit="s"/>
  </message>

  <message id="310" abbrev="QueryPowerChannelState" name="Query Power Channel State" category="Actuation">
    <description>Asks for the PowerChannelState of each output.</description>
  </message>

  <message id="311" abbrev="PowerChannelState" name="Power Channel State" category="Actuation">
    <description>Whether a named power output is on.</description>
    <field abbrev="name" name="Name" type="plaintext"/>
    <field abbrev="state" name="State" type="uint8_t" unit="Enumerated" prefix="PCS">
      <value id="0" abbrev="OFF" name="Off"/>
      <value id="1" abbrev="ON" name="On"/>
    </field>
  </message>

  <message id="350" abbrev="EstimatedState" name="Estimated State" category="Navigation">
    <description>Navigation's estimate. The position is x metres north and y metres east of lat, lon.</description>
    <field abbrev="lat" name="Latitude (WGS-84)" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="lon" name="Longitude (WGS-84)" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="height" name="Height (WGS-84)" type="fp32_t" unit="m"/>
    <field abbrev="x" name="Offset north" type="fp32_t" unit="m"/>
    <field abbrev="y" name="Offset east" type="fp32_t" unit="m"/>
    <field abbrev="z" name="Offset down" type="fp32_t" unit="m"/>
    <field abbrev="phi" name="Rotation over x axis" type="fp32_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="theta" name="Rotation over y axis" type="fp32_t" unit="rad" min="-1.57079632679490" max="1.57079632679490"/>
    <field abbrev="psi" name="Rotation over z axis" type="fp32_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="u" name="Body-Fixed xx Velocity" type="fp32_t" unit="m/s"/>
    <field abbrev="v" name="Body-Fixed yy Velocity" type="fp32_t" unit="m/s"/>
    <field abbrev="w" name="Body-Fixed zz Velocity" type="fp32_t" unit="m/s"/>
    <field abbrev="vx" name="Ground Velocity X (North)" type="fp32_t" unit="m/s"/>
    <field abbrev="vy" name="Ground Velocity Y (East)" type="fp32_t" unit="m/s"/>
    <field abbrev="vz" name="Ground Velocity Z (Down)" type="fp32_t" unit="m/s"/>
    <field abbrev="p" name="Angular Velocity in x" type="fp32_t" unit="rad/s" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="q" name="Angular Velocity in y" type="fp32_t" unit="rad/s" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="r" name="Angular Velocity in z" type="fp32_t" unit="rad/s" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="depth" name="Depth" type="fp32_t" unit="m"/>
    <field abbrev="alt" name="Altitude" type="fp32_t" unit="m"/>
  </message>

  <message id="351" abbrev="EstimatedStreamVelocity" name="Estimated Stream Velocity" category="Navigation">
    <description>The water's velocity north, east and down.</description>
    <field abbrev="x" name="X component (North)" type="fp64_t" unit="m/s"/>
    <field abbrev="y" name="Y component (East)" type="fp64_t" unit="m/s"/>
    <field abbrev="z" name="Z component (Down)" type="fp64_t" unit="m/s"/>
  </message>

  <message id="354" abbrev="NavigationUncertainty" name="Navigation Uncertainty" category="Navigation">
    <description>The variance of each part of the estimate.</description>
    <field abbrev="x" name="Variance - x Position" type="fp32_t" unit="m"/>
    <field abbrev="y" name="Variance - y Position" type="fp32_t" unit="m"/>
    <field abbrev="z" name="Variance - z Position" type="fp32_t" unit="m"/>
    <field abbrev="phi" name="Variance - Roll" type="fp32_t" unit="rad"/>
    <field abbrev="theta" name="Variance - Pitch" type="fp32_t" unit="rad"/>
    <field abbrev="psi" name="Variance - Yaw" type="fp32_t" unit="rad"/>
    <field abbrev="p" name="Variance - Gyro. Roll Rate" type="fp32_t" unit="rad/s"/>
    <field abbrev="q" name="Variance - Gyro. Pitch Rate" type="fp32_t" unit="rad/s"/>
    <field abbrev="r" name="Variance - Gyro. Yaw Rate" type="fp32_t" unit="rad/s"/>
    <field abbrev="u" name="Variance - Body-Fixed xx Velocity" type="fp32_t" unit="m/s"/>
    <field abbrev="v" name="Variance - Body-Fixed yy Velocity" type="fp32_t" unit="m/s"/>
    <field abbrev="w" name="Variance - Body-Fixed ww Velocity" type="fp32_t" unit="m/s"/>
    <field abbrev="bias_psi" name="Variance - Yaw Bias" type="fp32_t" unit="rad"/>
    <field abbrev="bias_r" name="Variance - Gyro. Yaw Rate Bias" type="fp32_t" unit="rad/s"/>
  </message>

  <message id="356" abbrev="GpsFixRejection" name="GPS Fix Rejection" category="Navigation">
    <description>Why navigation did not use a fix.</description>
    <field abbrev="utc_time" name="UTC Time of Fix" type="fp32_t" unit="s"/>
    <field abbrev="reason" name="Reason" type="uint8_t" unit="Enumerated" prefix="RR">
      <value id="0" abbrev="ABOVE_THRESHOLD" name="Above Threshold"/>
      <value id="1" abbrev="INVALID" name="Invalid Fix"/>
      <value id="2" abbrev="ABOVE_MAX_HDOP" name="Above Maximum HDOP"/>
      <value id="3" abbrev="ABOVE_MAX_HACC" name="Above Maximum HACC"/>
      <value id="4" abbrev="LOST_VAL_BIT" name="Lost Validity Bit"/>
    </field>
  </message>

  <message id="400" abbrev="DesiredHeading" name="Desired Heading" category="Guidance">
    <description>The heading that the autopilot should hold.</description>
    <field abbrev="value" name="Value" type="fp64_t" unit="rad"/>
  </message>

  <message id="401" abbrev="DesiredZ" name="Desired Z" category="Guidance">
    <description>A wanted depth, altitude or height.</description>
    <field abbrev="value" name="Value" type="fp32_t" unit="m"/>
    <field abbrev="z_units" name="Z Units" type="uint8_t" unit="Enumerated" enum-def="ZUnits" value="0"/>
  </message>

  <message id="402" abbrev="DesiredSpeed" name="Desired Speed" category="Guidance">
    <description>The speed that the autopilot should hold.</description>
    <field abbrev="value" name="Value" type="fp64_t"/>
    <field abbrev="speed_units" name="Speed Units" type="uint8_t" unit="Enumerated" enum-def="SpeedUnits"/>
  </message>

  <message id="403" abbrev="DesiredRoll" name="Desired Roll" category="Guidance">
    <description>A wanted roll angle.</description>
    <field abbrev="value" name="Value" type="fp64_t" unit="rad"/>
  </message>

  <message id="404" abbrev="DesiredPitch" name="Desired Pitch" category="Guidance">
    <description>A wanted pitch angle.</description>
    <field abbrev="value" name="Value" type="fp64_t" unit="rad"/>
  </message>

  <message id="406" abbrev="DesiredPath" name="Desired Path" category="Guidance">
    <description>A straight leg to follow or, with a radius, a circle about its end.</description>
    <field abbrev="path_ref" name="Path Reference" type="uint32_t"/>
    <field abbrev="start_lat" name="Start Point -- Latitude WGS-84" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="start_lon" name="Start Point -- WGS-84 Longitude" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="start_z" name="Start Point -- Z Reference" type="fp32_t" unit="m"/>
    <field abbrev="start_z_units" name="Start Point -- Z Units" type="uint8_t" unit="Enumerated" enum-def="ZUnits" value="0"/>
    <field abbrev="end_lat" name="End Point -- WGS84 Latitude" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="end_lon" name="End Point -- WGS-84 Longitude" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="end_z" name="End Point -- Z Reference" type="fp32_t" unit="m"/>
    <field abbrev="end_z_units" name="End Point -- Z Units" type="uint8_t" unit="Enumerated" enum-def="ZUnits" value="0"/>
    <field abbrev="speed" name="Speed" type="fp32_t"/>
    <field abbrev="speed_units" name="Speed Units" type="uint8_t" unit="Enumerated" enum-def="SpeedUnits" value="0"/>
    <field abbrev="lradius" name="Loiter -- Radius" type="fp32_t" unit="m"/>
    <field abbrev="flags" name="Flags" type="uint8_t" unit="Bitfield" prefix="FL">
      <value id="0x01" abbrev="START" name="Start Point"/>
      <value id="0x02" abbrev="DIRECT" name="Direct"/>
      <value id="0x04" abbrev="NO_Z" name="No Altitude/Depth control"/>
      <value id="0x08" abbrev="3DTRACK" name="3D Tracking"/>
      <value id="0x10" abbrev="CCLOCKW" name="Counter-Clockwise loiter"/>
      <value id="0x20" abbrev="LOITER_CURR" name="Loiter from current position"/>
      <value id="0x40" abbrev="TAKEOFF" name="Takeoff"/>
      <value id="0x80" abbrev="LAND" name="Land"/>
    </field>
  </message>

  <message id="410" abbrev="PathControlState" name="Path Control State" category="Guidance">
    <description>How far along and beside the present leg the vessel is.</description>
    <field abbrev="path_ref" name="Path Reference" type="uint32_t"/>
    <field abbrev="start_lat" name="Start Point -- Latitude WGS-84" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="start_lon" name="Start Point -- WGS-84 Longitude" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="start_z" name="Start Point -- Z Reference" type="fp32_t" unit="m"/>
    <field abbrev="start_z_units" name="Start Point -- Z Units" type="uint8_t" unit="Enumerated" enum-def="ZUnits" value="0"/>
    <field abbrev="end_lat" name="End Point -- Latitude WGS-84" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="end_lon" name="End Point -- WGS-84 Longitude" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="end_z" name="End Point -- Z Reference" type="fp32_t" unit="m"/>
    <field abbrev="end_z_units" name="End Point -- Z Units" type="uint8_t" unit="Enumerated" enum-def="ZUnits" value="0"/>
    <field abbrev="lradius" name="Loiter -- Radius" type="fp32_t" unit="m"/>
    <field abbrev="flags" name="Flags" type="uint8_t" unit="Bitfield" prefix="FL">
      <value id="0x01" abbrev="NEAR" name="Near Endpoint"/>
      <value id="0x02" abbrev="LOITERING" name="Loitering"/>
      <value id="0x04" abbrev="NO_Z" name="No Altitude/Depth control"/>
      <value id="0x08" abbrev="3DTRACK" name="3D Tracking"/>
      <value id="0x10" abbrev="CCLOCKW" name="Counter-Clockwise loiter"/>
    </field>
    <field abbrev="x" name="Along Track Position" type="fp32_t" unit="m"/>
    <field abbrev="y" name="Cross Track Position" type="fp32_t" unit="m"/>
    <field abbrev="z" name="Vertical Track Position" type="fp32_t" unit="m"/>
    <field abbrev="vx" name="Along Track Velocity" type="fp32_t" unit="m/s"/>
    <field abbrev="vy" name="Cross Track Velocity" type="fp32_t" unit="m/s"/>
    <field abbrev="vz" name="Vertical Track Velocity" type="fp32_t" unit="m/s"/>
    <field abbrev="course_error" name="Course Error" type="fp32_t" unit="rad"/>
    <field abbrev="eta" name="Estimated Time to Arrival (ETA)" type="uint16_t" unit="s"/>
  </message>

  <message id="412" abbrev="ControlParcel" name="Control Parcel" category="Guidance">
    <description>The terms that make up one PID controller's output.</description>
    <field abbrev="p" name="Proportional Parcel" type="fp32_t"/>
    <field abbrev="i" name="Integrative Parcel" type="fp32_t"/>
    <field abbrev="d" name="Derivative Parcel" type="fp32_t"/>
    <field abbrev="a" name="Anti-Windup Parcel" type="fp32_t"/>
  </message>

  <message id="415" abbrev="DesiredThrottle" name="Desired Throttle" category="Guidance">
    <description>A wanted throttle setting.</description>
    <field abbrev="value" name="Value" type="fp64_t" unit="%"/>
  </message>

  <message id="450" abbrev="Goto" name="Goto Maneuver" category="Maneuvering">
    <description>Maneuver: sail to a point.</description>
    <field abbrev="timeout" name="Timeout" type="uint16_t" unit="s"/>
    <field abbrev="lat" name="Latitude WGS-84" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="lon" name="Longitude WGS-84" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="z" name="Z Reference" type="fp32_t" unit="m"/>
    <field abbrev="z_units" name="Z Units" type="uint8_t" unit="Enumerated" enum-def="ZUnits" value="0"/>
    <field abbrev="speed" name="Speed" type="fp32_t"/>
    <field abbrev="speed_units" name="Speed Units" type="uint8_t" unit="Enumerated" enum-def="SpeedUnits" value="0"/>
    <field abbrev="roll" name="Roll" type="fp64_t" unit="rad" min="-1" max="6.283185307179586"/>
    <field abbrev="pitch" name="Pitch" type="fp64_t" unit="rad" min="-1" max="6.283185307179586"/>
    <field abbrev="yaw" name="Yaw" type="fp64_t" unit="rad" min="-1" max="6.283185307179586"/>
    <field abbrev="custom" name="Custom settings for maneuver" type="plaintext" unit="TupleList"/>
  </message>

  <message id="451" abbrev="PopUp" name="PopUp Maneuver" category="Maneuvering">
    <description>Maneuver: surface at a point.</description>
    <field abbrev="timeout" name="Timeout" type="uint16_t" unit="s"/>
    <field abbrev="lat" name="Latitude WGS-84" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="lon" name="Longitude WGS-84" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="z" name="Z Reference" type="fp32_t" unit="m"/>
    <field abbrev="z_units" name="Z Units" type="uint8_t" unit="Enumerated" enum-def="ZUnits" value="0"/>
    <field abbrev="speed" name="Speed" type="fp32_t"/>
    <field abbrev="speed_units" name="Speed Units" type="uint8_t" unit="Enumerated" enum-def="SpeedUnits" value="0"/>
    <field abbrev="duration" name="Duration" type="uint16_t" unit="s"/>
    <field abbrev="radius" name="Radius" type="fp32_t" unit="m" min="1" max="100000"/>
    <field abbrev="flags" name="Flags" type="uint8_t" unit="Bitfield" prefix="FLG">
      <value id="0x01" abbrev="CURR_POS" name="Start from current position"/>
      <value id="0x02" abbrev="WAIT_AT_SURFACE" name="Wait at surface"/>
      <value id="0x04" abbrev="STATION_KEEP" name="Station keeping"/>
    </field>
    <field abbrev="custom" name="Custom settings for maneuver" type="plaintext" unit="TupleList"/>
  </message>

  <message id="452" abbrev="Teleoperation" name="Teleoperation Maneuver" category="Maneuvering">
    <description>Maneuver: an operator steers by hand.</description>
    <field abbrev="custom" name="Custom settings for maneuver" type="plaintext" unit="TupleList"/>
  </message>

  <message id="453" abbrev="Loiter" name="Loiter Maneuver" category="Maneuvering">
    <description>Maneuver: sail round a point.</description>
    <field abbrev="timeout" name="Timeout" type="uint16_t" unit="s"/>
    <field abbrev="lat" name="Latitude WGS-84" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="lon" name="Longitude WGS-84" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="z" name="Z Reference" type="fp32_t" unit="m"/>
    <field abbrev="z_units" name="Z Units" type="uint8_t" unit="Enumerated" enum-def="ZUnits" value="0"/>
    <field abbrev="duration" name="Duration" type="uint16_t" unit="s"/>
    <field abbrev="speed" name="Speed" type="fp32_t"/>
    <field abbrev="speed_units" name="Speed Units" type="uint8_t" unit="Enumerated" enum-def="SpeedUnits" value="0"/>
    <field abbrev="type" name="Loiter Type" type="uint8_t" unit="Enumerated" prefix="LT" max="4">
      <value id="0" abbrev="DEFAULT" name="Default"/>
      <value id="1" abbrev="CIRCULAR" name="Circular"/>
      <value id="2" abbrev="RACETRACK" name="Race track"/>
      <value id="3" abbrev="EIGHT" name="Figure 8"/>
      <value id="4" abbrev="HOVER" name="Hover"/>
    </field>
    <field abbrev="radius" name="Radius" type="fp32_t" unit="m" min="1" max="100000"/>
    <field abbrev="length" name="Length" type="fp32_t" unit="m" min="1" max="100000"/>
    <field abbrev="bearing" name="Bearing" type="fp64_t" unit="rad" min="0" max="6.283185307179586"/>
    <field abbrev="direction" name="Direction" type="uint8_t" unit="Enumerated" prefix="LD" max="3">
      <value id="0" abbrev="VDEP" name="Vehicle Dependent"/>
      <value id="1" abbrev="CLOCKW" name="Clockwise"/>
      <value id="2" abbrev="CCLOCKW" name="Counter Clockwise"/>
      <value id="3" abbrev="IWINDCURR" name="Into the wind/current"/>
    </field>
    <field abbrev="custom" name="Custom settings for maneuver" type="plaintext" unit="TupleList"/>
  </message>

  <message id="454" abbrev="IdleManeuver" name="Idle Maneuver" category="Maneuvering">
    <description>Maneuver: drift with the motors stopped.</description>
    <field abbrev="duration" name="Duration" type="uint16_t" unit="s"/>
    <field abbrev="custom" name="Custom settings for maneuver" type="plaintext" unit="TupleList"/>
  </message>

  <message id="455" abbrev="LowLevelControl" name="Low Level Control Maneuver" category="Maneuvering">
    <description>Maneuver: hold one controller reference for a time.</description>
    <field abbrev="control" name="Control" type="message" message-type="ControlCommand"/>
    <field abbrev="duration" name="Duration" type="uint16_t" unit="s"/>
    <field abbrev="custom" name="Custom settings for maneuver" type="plaintext" unit="TupleList"/>
  </message>

  <message id="456" abbrev="Rows" name="Rows Maneuver" category="Maneuvering">
    <description>Maneuver: cover a rectangle in parallel rows.</description>
    <field abbrev="timeout" name="Timeout" type="uint16_t" unit="s"/>
    <field abbrev="lat" name="Latitude WGS-84" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="lon" name="Longitude WGS-84" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="z" name="Z Reference" type="fp32_t" unit="m"/>
    <field abbrev="z_units" name="Z Units" type="uint8_t" unit="Enumerated" enum-def="ZUnits" value="0"/>
    <field abbrev="speed" name="Speed" type="fp32_t"/>
    <field abbrev="speed_units" name="Speed Units" type="uint8_t" unit="Enumerated" enum-def="SpeedUnits" value="0"/>
    <field abbrev="bearing" name="Bearing" type="fp64_t" unit="rad" min="0" max="6.283185307179586"/>
    <field abbrev="cross_angle" name="Cross Angle" type="fp64_t" unit="rad" min="-1.047197551197" max="1.047197551197"/>
    <field abbrev="width" name="Width" type="fp32_t" unit="m" min="0"/>
    <field abbrev="length" name="Length" type="fp32_t" unit="m" min="0"/>
    <field abbrev="hstep" name="Horizontal Step" type="fp32_t" unit="m" min="0" value="30"/>
    <field abbrev="coff" name="Curve Offset" type="uint8_t" unit="m"/>
    <field abbrev="alternation" name="Alternation Parameter" type="uint8_t" unit="%" max="100" value="50"/>
    <field abbrev="flags" name="Flags" type="uint8_t" unit="Bitfield" prefix="FLG">
      <value id="0x0001" abbrev="SQUARE_CURVE" name="Square Curve"/>
      <value id="0x0002" abbrev="CURVE_RIGHT" name="First Curve Right"/>
    </field>
    <field abbrev="custom" name="Custom settings for maneuver" type="plaintext" unit="TupleList"/>
  </message>

  <message id="457" abbrev="FollowPath" name="Follow Path Maneuver" category="Maneuvering">
    <description>Maneuver: sail through a list of points.</description>
    <field abbrev="timeout" name="Timeout" type="uint16_t" unit="s"/>
    <field abbrev="lat" name="Latitude WGS-84" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="lon" name="Longitude WGS-84" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="z" name="Z Reference" type="fp32_t" unit="m"/>
    <field abbrev="z_units" name="Z Units" type="uint8_t" unit="Enumerated" enum-def="ZUnits" value="0"/>
    <field abbrev="speed" name="Speed" type="fp32_t"/>
    <field abbrev="speed_units" name="Speed Units" type="uint8_t" unit="Enumerated" enum-def="SpeedUnits" value="0"/>
    <field abbrev="points" name="Path Points" type="message-list" message-type="PathPoint"/>
    <field abbrev="custom" name="Custom settings for maneuver" type="plaintext" unit="TupleList"/>
  </message>

  <message id="458" abbrev="PathPoint" name="Path Point" category="Maneuvering">
    <description>One point of a FollowPath, as an offset from its origin.</description>
    <field abbrev="x" name="North Offset (m)" type="fp32_t" unit="m"/>
    <field abbrev="y" name="East Offset (m)" type="fp32_t" unit="m"/>
    <field abbrev="z" name="Down Offset (m)" type="fp32_t" unit="m"/>
  </message>

  <message id="459" abbrev="YoYo" name="Yo-Yo Maneuver" category="Maneuvering">
    <description>Maneuver: travel while diving and climbing.</description>
    <field abbrev="timeout" name="Timeout" type="uint16_t" unit="s"/>
    <field abbrev="lat" name="Latitude WGS-84" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="lon" name="Longitude WGS-84" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="z" name="Z Reference" type="fp32_t" unit="m"/>
    <field abbrev="z_units" name="Z Units" type="uint8_t" unit="Enumerated" enum-def="ZUnits" value="0"/>
    <field abbrev="amplitude" name="Amplitude" type="fp32_t" unit="m"/>
    <field abbrev="pitch" name="Pitch Angle" type="fp32_t" unit="rad" min="0" max="0.78539816"/>
    <field abbrev="speed" name="Speed" type="fp32_t"/>
    <field abbrev="speed_units" name="Speed Units" type="uint8_t" unit="Enumerated" enum-def="SpeedUnits" value="0"/>
    <field abbrev="custom" name="Custom settings for maneuver" type="plaintext" unit="TupleList"/>
  </message>

  <message id="460" abbrev="TeleoperationDone" name="Teleoperation Done" category="Maneuvering">
    <description>The operator has finished steering by hand.</description>
  </message>

  <message id="461" abbrev="StationKeeping" name="Station Keeping" category="Maneuvering">
    <description>Maneuver: drift inside a circle, and sail back on leaving it.</description>
    <field abbrev="lat" name="Latitude WGS-84" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="lon" name="Longitude WGS-84" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="z" name="Z Reference" type="fp32_t" unit="m"/>
    <field abbrev="z_units" name="Z Units" type="uint8_t" unit="Enumerated" enum-def="ZUnits" value="0"/>
    <field abbrev="radius" name="Radius" type="fp32_t" unit="m"/>
    <field abbrev="duration" name="Duration" type="uint16_t" unit="s"/>
    <field abbrev="speed" name="Speed" type="fp32_t"/>
    <field abbrev="speed_units" name="Speed Units" type="uint8_t" unit="Enumerated" enum-def="SpeedUnits"/>
    <field abbrev="custom" name="Custom settings for maneuver" type="plaintext" unit="TupleList"/>
  </message>

  <message id="462" abbrev="Elevator" name="Elevator Maneuver" category="Maneuvering">
    <description>Maneuver: change depth in a spiral.</description>
    <field abbrev="timeout" name="Timeout" type="uint16_t" unit="s"/>
    <field abbrev="flags" name="Flags" type="uint8_t" unit="Bitfield" prefix="FLG">
      <value id="0x01" abbrev="CURR_POS" name="Start from current position"/>
    </field>
    <field abbrev="lat" name="Latitude WGS-84" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="lon" name="Longitude WGS-84" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="start_z" name="Start Point -- Z Reference" type="fp32_t" unit="m"/>
    <field abbrev="start_z_units" name="Start Point -- Z Units" type="uint8_t" unit="Enumerated" enum-def="ZUnits" value="0"/>
    <field abbrev="end_z" name="End Point -- Z Reference" type="fp32_t" unit="m"/>
    <field abbrev="end_z_units" name="End Point -- Z Units" type="uint8_t" unit="Enumerated" enum-def="ZUnits" value="0"/>
    <field abbrev="radius" name="Radius" type="fp32_t" unit="m" min="0"/>
    <field abbrev="speed" name="Speed" type="fp32_t"/>
    <field abbrev="speed_units" name="Speed Units" type="uint8_t" unit="Enumerated" enum-def="SpeedUnits" value="0"/>
    <field abbrev="custom" name="Custom settings for maneuver" type="plaintext" unit="TupleList"/>
  </message>

  <message id="463" abbrev="FollowTrajectory" name="Follow Trajectory" category="Maneuvering">
    <description>Maneuver: pass points at set times.</description>
    <field abbrev="timeout" name="Timeout" type="uint16_t" unit="s"/>
    <field abbrev="lat" name="Latitude WGS-84" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="lon" name="Longitude WGS-84" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="z" name="Z Reference" type="fp32_t" unit="m"/>
    <field abbrev="z_units" name="Z Units" type="uint8_t" unit="Enumerated" enum-def="ZUnits" value="0"/>
    <field abbrev="speed" name="Speed" type="fp32_t"/>
    <field abbrev="speed_units" name="Speed Units" type="uint8_t" unit="Enumerated" enum-def="SpeedUnits" value="0"/>
    <field abbrev="points" name="Trajectory Points" type="message-list" message-type="TrajectoryPoint"/>
    <field abbrev="custom" name="Custom settings for maneuver" type="plaintext" unit="TupleList"/>
  </message>

  <message id="464" abbrev="TrajectoryPoint" name="Trajectory Point" category="Maneuvering">
    <description>One timed point of a trajectory.</description>
    <field abbrev="x" name="North Offset (m)" type="fp32_t" unit="m"/>
    <field abbrev="y" name="East Offset (m)" type="fp32_t" unit="m"/>
    <field abbrev="z" name="Down Offset (m)" type="fp32_t" unit="m"/>
    <field abbrev="t" name="Time Offset (s)" type="fp32_t" unit="s"/>
  </message>

  <message id="465" abbrev="CustomManeuver" name="Custom Maneuver" category="Maneuvering">
    <description>Maneuver: a named one that a user's task carries out.</description>
    <field abbrev="timeout" name="Timeout" type="uint16_t" unit="s"/>
    <field abbrev="name" name="Maneuver Name" type="plaintext"/>
    <field abbrev="custom" name="Custom settings for maneuver" type="plaintext" unit="TupleList"/>
  </message>

  <message id="466" abbrev="VehicleFormation" name="Vehicle Formation" category="Maneuvering">
    <description>Maneuver: follow a trajectory together with others.</description>
    <field abbrev="lat" name="Latitude WGS-84" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="lon" name="Longitude WGS-84" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="z" name="Z Reference" type="fp32_t" unit="m"/>
    <field abbrev="z_units" name="Z Units" type="uint8_t" unit="Enumerated" enum-def="ZUnits" value="0"/>
    <field abbrev="speed" name="Speed" type="fp32_t"/>
    <field abbrev="speed_units" name="Speed Units" type="uint8_t" unit="Enumerated" enum-def="SpeedUnits" value="0"/>
    <field abbrev="points" name="Trajectory Points" type="message-list" message-type="TrajectoryPoint"/>
    <field abbrev="participants" name="Formation Participants" type="message-list" message-type="VehicleFormationParticipant"/>
    <field abbrev="start_time" name="Start Time" type="fp64_t" unit="s"/>
    <field abbrev="custom" name="Custom settings for maneuver" type="plaintext" unit="TupleList"/>
  </message>

  <message id="467" abbrev="VehicleFormationParticipant" name="Vehicle Formation Participant" category="Maneuvering">
    <description>One vehicle's offset in a formation.</description>
    <field abbrev="vid" name="ID (IMC address)" type="uint16_t"/>
    <field abbrev="off_x" name="Formation offset -- Along-track" type="fp32_t" unit="m"/>
    <field abbrev="off_y" name="Formation offset -- Cross-track" type="fp32_t" unit="m"/>
    <field abbrev="off_z" name="Formation offset -- Depth/Altitude" type="fp32_t" unit="m"/>
  </message>

  <message id="468" abbrev="StopManeuver" name="Stop Maneuver" category="Maneuvering">
    <description>Ends the running maneuver.</description>
  </message>

  <message id="469" abbrev="RegisterManeuver" name="Register Maneuver" category="Maneuvering">
    <description>A task says that it carries out maneuvers with this message id.</description>
    <field abbrev="mid" name="Maneuver ID" type="uint16_t"/>
  </message>

  <message id="470" abbrev="ManeuverControlState" name="Maneuver Control State" category="Maneuvering">
    <description>How the running maneuver is going.</description>
    <field abbrev="state" name="State" type="uint8_t" unit="Enumerated" prefix="MCS">
      <value id="0" abbrev="EXECUTING" name="Maneuver in progress"/>
      <value id="1" abbrev="DONE" name="Maneuver completed"/>
      <value id="2" abbrev="ERROR" name="Maneuver error"/>
      <value id="3" abbrev="STOPPED" name="Maneuver stopped"/>
    </field>
    <field abbrev="eta" name="Completion Time" type="uint16_t" unit="s"/>
    <field abbrev="info" name="Info" type="plaintext"/>
  </message>

  <message id="471" abbrev="FollowSystem" name="Follow System" category="Maneuvering">
    <description>Maneuver: keep an offset from another system.</description>
    <field abbrev="system" name="System To Follow" type="uint16_t"/>
    <field abbrev="duration" name="Duration" type="uint16_t" unit="s"/>
    <field abbrev="speed" name="Speed" type="fp32_t"/>
    <field abbrev="speed_units" name="Speed Units" type="uint8_t" unit="Enumerated" enum-def="SpeedUnits" value="0"/>
    <field abbrev="x" name="Offset -- X" type="fp32_t"/>
    <field abbrev="y" name="Offset -- Y" type="fp32_t"/>
    <field abbrev="z" name="Coordinate -- Z" type="fp32_t"/>
    <field abbrev="z_units" name="Z Units" type="uint8_t" unit="Enumerated" enum-def="ZUnits" value="0"/>
  </message>

  <message id="472" abbrev="CommsRelay" name="Communications Relay" category="Maneuvering">
    <description>Maneuver: stay between two systems to relay for them.</description>
    <field abbrev="lat" name="Latitude WGS-84" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="lon" name="Longitude WGS-84" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="speed" name="Speed" type="fp32_t"/>
    <field abbrev="speed_units" name="Speed Units" type="uint8_t" unit="Enumerated" enum-def="SpeedUnits" value="0"/>
    <field abbrev="duration" name="Duration" type="uint16_t" unit="s"/>
    <field abbrev="sys_a" name="System A" type="uint16_t"/>
    <field abbrev="sys_b" name="System B" type="uint16_t"/>
    <field abbrev="move_threshold" name="Move threshold" type="fp32_t" unit="m"/>
  </message>

  <message id="473" abbrev="CoverArea" name="Cover Area" category="Maneuvering">
    <description>Maneuver: cover a polygon.</description>
    <field abbrev="lat" name="Latitude WGS-84" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="lon" name="Longitude WGS-84" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="z" name="Z Reference" type="fp32_t" unit="m"/>
    <field abbrev="z_units" name="Z Units" type="uint8_t" unit="Enumerated" enum-def="ZUnits" value="0"/>
    <field abbrev="speed" name="Speed" type="fp32_t"/>
    <field abbrev="speed_units" name="Speed Units" type="uint8_t" unit="Enumerated" enum-def="SpeedUnits" value="0"/>
    <field abbrev="polygon" name="Polygon" type="message-list" message-type="PolygonVertex"/>
    <field abbrev="custom" name="CustomParameters" type="plaintext" unit="TupleList"/>
  </message>

  <message id="474" abbrev="PolygonVertex" name="Polygon Vertex" category="Maneuvering">
    <description>One corner of a polygon.</description>
    <field abbrev="lat" name="Latitude WGS-84" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="lon" name="Longitude WGS-84" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
  </message>

  <message id="475" abbrev="CompassCalibration" name="Compass Calibration Maneuver" category="Maneuvering">
    <description>Maneuver: circle so that a compass can calibrate.</description>
    <field abbrev="timeout" name="Timeout" type="uint16_t" unit="s"/>
    <field abbrev="lat" name="Latitude WGS-84" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="lon" name="Longitude WGS-84" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="z" name="Z Reference" type="fp32_t" unit="m"/>
    <field abbrev="z_units" name="Z Units" type="uint8_t" unit="Enumerated" enum-def="ZUnits" value="0"/>
    <field abbrev="pitch" name="Pitch" type="fp32_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="amplitude" name="Amplitude" type="fp32_t" unit="m"/>
    <field abbrev="duration" name="Duration" type="uint16_t" unit="s"/>
    <field abbrev="speed" name="Speed" type="fp32_t"/>
    <field abbrev="speed_units" name="Speed Units" type="uint8_t" unit="Enumerated" enum-def="SpeedUnits" value="0"/>
    <field abbrev="radius" name="Radius" type="fp32_t" unit="m" min="1" max="100000"/>
    <field abbrev="direction" name="Direction" type="uint8_t" unit="Enumerated" prefix="LD" max="3">
      <value id="0" abbrev="VDEP" name="Vehicle Dependent"/>
      <value id="1" abbrev="CLOCKW" name="Clockwise"/>
      <value id="2" abbrev="CCLOCKW" name="Counter Clockwise"/>
      <value id="3" abbrev="IWINDCURR" name="Into the wind/current"/>
    </field>
    <field abbrev="custom" name="Custom settings for maneuver" type="plaintext" unit="TupleList"/>
  </message>

  <message id="477" abbrev="FormationPlanExecution" name="Formation Plan Execution" category="Maneuvering">
    <description>Maneuver: run a plan as one of a formation.</description>
    <field abbrev="group_name" name="Target Group Name" type="plaintext"/>
    <field abbrev="formation_name" name="Formation Name" type="plaintext"/>
    <field abbrev="plan_id" name="Formation Plan ID" type="plaintext"/>
    <field abbrev="description" name="Plan Description" type="plaintext"/>
    <field abbrev="leader_speed" name="Formation Leader Flight Airspeed" type="fp32_t" unit="m/s"/>
    <field abbrev="leader_bank_lim" name="Formation leader flight bank limit" type="fp32_t" unit="m/s"/>
    <field abbrev="pos_sim_err_lim" name="Position mismatch limit" type="fp32_t" unit="m"/>
    <field abbrev="pos_sim_err_wrn" name="Position mismatch threshold" type="fp32_t" unit="m"/>
    <field abbrev="pos_sim_err_timeout" name="Position mismatch time-out" type="uint16_t" unit="s"/>
    <field abbrev="converg_max" name="Convergence threshold" type="fp32_t" unit="m"/>
    <field abbrev="converg_timeout" name="Convergence time-out" type="uint16_t" unit="s"/>
    <field abbrev="comms_timeout" name="Communications time-out" type="uint16_t" unit="s"/>
    <field abbrev="turb_lim" name="Turbulence limit" type="fp32_t" unit="m/s"/>
    <field abbrev="custom" name="Custom settings for maneuver" type="plaintext" unit="TupleList"/>
  </message>

  <message id="478" abbrev="FollowReference" name="Follow Reference Maneuver" category="Maneuvering">
    <description>Maneuver: go where another system's Reference messages say.</description>
    <field abbrev="control_src" name="Controlling Source" type="uint16_t"/>
    <field abbrev="control_ent" name="Controlling Entity" type="uint8_t"/>
    <field abbrev="timeout" name="Reference Update Timeout" type="fp32_t"/>
    <field abbrev="loiter_radius" name="Loiter Radius" type="fp32_t"/>
    <field abbrev="altitude_interval" name="Altitude Interval" type="fp32_t"/>
  </message>

  <message id="479" abbrev="Reference" name="Reference To Follow" category="Maneuvering">
    <description>The place and speed that FollowReference should follow now.</description>
    <field abbrev="flags" name="Flags" type="uint8_t" unit="Bitfield" prefix="FLAG">
      <value id="0x01" abbrev="LOCATION" name="Use Location Reference"/>
      <value id="0x02" abbrev="SPEED" name="Use Speed Reference"/>
      <value id="0x04" abbrev="Z" name="Use Z Reference"/>
      <value id="0x08" abbrev="RADIUS" name="Use Radius Reference"/>
      <value id="0x10" abbrev="START_POINT" name="Use this Reference as Start Position for PathControler"/>
      <value id="0x20" abbrev="DIRECT" name="Use Current Position as Start Position for PathControler"/>
      <value id="0x80" abbrev="MANDONE" name="Flag Maneuver Completion"/>
    </field>
    <field abbrev="speed" name="Speed Reference" type="message" message-type="DesiredSpeed"/>
    <field abbrev="z" name="Z Reference" type="message" message-type="DesiredZ"/>
    <field abbrev="lat" name="Latitude Reference" type="fp64_t"/>
    <field abbrev="lon" name="Longitude Reference" type="fp64_t"/>
    <field abbrev="radius" name="Radius" type="fp32_t"/>
  </message>

  <message id="480" abbrev="FollowRefState" name="Follow Reference State" category="Maneuvering">
    <description>How FollowReference is going.</description>
    <field abbrev="control_src" name="Controlling Source" type="uint16_t"/>
    <field abbrev="control_ent" name="Controlling Entity" type="uint8_t"/>
    <field abbrev="reference" name="Reference" type="message" message-type="Reference"/>
    <field abbrev="state" name="State" type="uint8_t" unit="Enumerated" prefix="FR">
      <value id="1" abbrev="WAIT" name="Waiting for first reference"/>
      <value id="2" abbrev="GOTO" name="Going towards received reference"/>
      <value id="3" abbrev="LOITER" name="Loitering after arriving at the reference"/>
      <value id="4" abbrev="HOVER" name="Hovering after arriving at the reference"/>
      <value id="5" abbrev="ELEVATOR" name="Moving in z after arriving at the target cylinder"/>
      <value id="6" abbrev="TIMEOUT" name="Controlling system timed out"/>
    </field>
    <field abbrev="proximity" name="Proximity" type="uint8_t" unit="Bitfield" prefix="PROX">
      <value id="0x01" abbrev="FAR" name="Far from the destination"/>
      <value id="0x02" abbrev="XY_NEAR" name="Near in the horizontal plane"/>
      <value id="0x04" abbrev="Z_NEAR" name="Near in the vertical plane"/>
      <value id="0x08" abbrev="XY_UNREACHABLE" name="Unreachable in the horizontal plane"/>
      <value id="0x10" abbrev="Z_UNREACHABLE" name="Unreachable in the vertical plane"/>
    </field>
  </message>

  <message id="483" abbrev="Dislodge" name="Dislodge Maneuver" category="Maneuvering">
    <description>Maneuver: work free when stuck.</description>
    <field abbrev="timeout" name="Timeout" type="uint16_t" unit="s"/>
    <field abbrev="rpm" name="RPM" type="fp32_t"/>
    <field abbrev="direction" name="Direction" type="uint8_t" unit="Enumerated" prefix="DIR">
      <value id="0" abbrev="AUTO" name="Let the vehicle decide"/>
      <value id="1" abbrev="FORWARD" name="Attempt to move forward"/>
      <value id="2" abbrev="BACKWARD" name="Attempt to move backward"/>
    </field>
    <field abbrev="custom" name="Custom settings for maneuver" type="plaintext" unit="TupleList"/>
  </message>

  <message id="485" abbrev="Launch" name="Launch Maneuver" category="Maneuvering">
    <description>Maneuver: leave a launcher.</description>
    <field abbrev="timeout" name="Timeout" type="uint16_t" unit="s"/>
    <field abbrev="lat" name="Latitude WGS-84" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="lon" name="Longitude WGS-84" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="z" name="Z Reference" type="fp32_t" unit="m"/>
    <field abbrev="z_units" name="Z Units" type="uint8_t" unit="Enumerated" enum-def="ZUnits" value="0"/>
    <field abbrev="speed" name="Speed" type="fp32_t"/>
    <field abbrev="speed_units" name="Speed Units" type="uint8_t" unit="Enumerated" enum-def="SpeedUnits" value="0"/>
    <field abbrev="custom" name="Custom settings for maneuver" type="plaintext" unit="TupleList"/>
  </message>

  <message id="486" abbrev="Drop" name="Drop Maneuver" category="Maneuvering">
    <description>Maneuver: release a load at a point.</description>
    <field abbrev="timeout" name="Timeout" type="uint16_t" unit="s"/>
    <field abbrev="lat" name="Latitude WGS-84" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="lon" name="Longitude WGS-84" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="z" name="Z Reference" type="fp32_t" unit="m"/>
    <field abbrev="z_units" name="Z Units" type="uint8_t" unit="Enumerated" enum-def="ZUnits" value="0"/>
    <field abbrev="speed" name="Speed" type="fp32_t"/>
    <field abbrev="speed_units" name="Speed Units" type="uint8_t" unit="Enumerated" enum-def="SpeedUnits" value="0"/>
    <field abbrev="custom" name="Custom settings for maneuver" type="plaintext" unit="TupleList"/>
  </message>

  <message id="487" abbrev="ScheduledGoto" name="Scheduled Goto" category="Maneuvering">
    <description>Maneuver: reach a point at a set time.</description>
    <field abbrev="arrival_time" name="Time of arrival" type="fp64_t" unit="s"/>
    <field abbrev="lat" name="Destination Latitude WGS-84" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="lon" name="Destination Longitude WGS-84" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="z" name="Destination Z Reference" type="fp32_t" unit="m"/>
    <field abbrev="z_units" name="Z Units" type="uint8_t" unit="Enumerated" enum-def="ZUnits" value="0"/>
    <field abbrev="travel_z" name="Travel Z Reference" type="fp32_t" unit="m"/>
    <field abbrev="travel_z_units" name="Travel Z Units" type="uint8_t" unit="Enumerated" enum-def="ZUnits" value="0"/>
    <field abbrev="delayed" name="Delayed Behavior" type="uint8_t" unit="Enumerated" prefix="DBEH" value="0">
      <value id="0" abbrev="RESUME" name="Resume"/>
      <value id="1" abbrev="SKIP" name="Skip"/>
      <value id="2" abbrev="FAIL" name="Fail"/>
    </field>
  </message>

  <message id="488" abbrev="RowsCoverage" name="Rows Coverage" category="Maneuvering">
    <description>Maneuver: rows whose spacing follows from a sensor's reach.</description>
    <field abbrev="lat" name="Latitude WGS-84" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="lon" name="Longitude WGS-84" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="z" name="Z Reference" type="fp32_t" unit="m"/>
    <field abbrev="z_units" name="Z Units" type="uint8_t" unit="Enumerated" enum-def="ZUnits" value="0"/>
    <field abbrev="speed" name="Speed" type="fp32_t"/>
    <field abbrev="speed_units" name="Speed Units" type="uint8_t" unit="Enumerated" enum-def="SpeedUnits" value="0"/>
    <field abbrev="bearing" name="Bearing" type="fp64_t" unit="rad" min="0" max="6.283185307179586"/>
    <field abbrev="cross_angle" name="Cross Angle" type="fp64_t" unit="rad" min="-1.047197551197" max="1.047197551197"/>
    <field abbrev="width" name="Width" type="fp32_t" unit="m" min="0"/>
    <field abbrev="length" name="Length" type="fp32_t" unit="m" min="0"/>
    <field abbrev="coff" name="Curve Offset" type="uint8_t" unit="m"/>
    <field abbrev="angAperture" name="Angular Aperture" type="fp32_t" unit="rad" min="-3.141592653589793" max="3.141592653589793" value="2.094395"/>
    <field abbrev="range" name="Range" type="uint16_t" unit="m"/>
    <field abbrev="overlap" name="Overlap" type="uint8_t" unit="%" max="100" value="10"/>
    <field abbrev="flags" name="Flags" type="uint8_t" unit="Bitfield" prefix="FLG">
      <value id="0x01" abbrev="SQUARE_CURVE" name="Square Curve"/>
      <value id="0x02" abbrev="CURVE_RIGHT" name="First Curve Right"/>
    </field>
    <field abbrev="custom" name="Custom settings for maneuver" type="plaintext" unit="TupleList"/>
  </message>

  <message id="489" abbrev="Sample" name="Sample Maneuver" category="Maneuvering">
    <description>Maneuver: take water samples at a point.</description>
    <field abbrev="timeout" name="Timeout" type="uint16_t" unit="s"/>
    <field abbrev="lat" name="Latitude WGS-84" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="lon" name="Longitude WGS-84" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="z" name="Z Reference" type="fp32_t" unit="m"/>
    <field abbrev="z_units" name="Z Units" type="uint8_t" unit="Enumerated" enum-def="ZUnits" value="0"/>
    <field abbrev="speed" name="Speed" type="fp32_t"/>
    <field abbrev="speed_units" name="Speed Units" type="uint8_t" unit="Enumerated" enum-def="SpeedUnits" value="0"/>
    <field abbrev="syringe0" name="Syringe0" type="uint8_t" unit="Enumerated" enum-def="Boolean"/>
    <field abbrev="syringe1" name="Syringe1" type="uint8_t" unit="Enumerated" enum-def="Boolean"/>
    <field abbrev="syringe2" name="Syringe2" type="uint8_t" unit="Enumerated" enum-def="Boolean"/>
    <field abbrev="custom" name="Custom settings for maneuver" type="plaintext" unit="TupleList"/>
  </message>

  <message id="490" abbrev="ImageTracking" name="Image Tracking" category="Maneuvering">
    <description>Maneuver: follow something seen by a camera.</description>
  </message>

  <message id="491" abbrev="Takeoff" name="Takeoff Maneuver" category="Maneuvering">
    <description>Maneuver: take off.</description>
    <field abbrev="lat" name="Latitude WGS-84" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="lon" name="Longitude WGS-84" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="z" name="Z Reference" type="fp32_t" unit="m"/>
    <field abbrev="z_units" name="Z Units" type="uint8_t" unit="Enumerated" enum-def="ZUnits" value="0"/>
    <field abbrev="speed" name="Speed" type="fp32_t"/>
    <field abbrev="speed_units" name="Speed Units" type="uint8_t" unit="Enumerated" enum-def="SpeedUnits" value="0"/>
    <field abbrev="takeoff_pitch" name="Pitch Angle" type="fp32_t" unit="rad" min="0" max="1.57079632679490"/>
    <field abbrev="custom" name="Custom settings for maneuver" type="plaintext" unit="TupleList"/>
  </message>

  <message id="492" abbrev="Land" name="Land Maneuver" category="Maneuvering">
    <description>Maneuver: land.</description>
    <field abbrev="lat" name="Latitude WGS-84" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="lon" name="Longitude WGS-84" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="z" name="Z Reference" type="fp32_t" unit="m"/>
    <field abbrev="z_units" name="Z Units" type="uint8_t" unit="Enumerated" enum-def="ZUnits" value="0"/>
    <field abbrev="speed" name="Speed" type="fp32_t"/>
    <field abbrev="speed_units" name="Speed Units" type="uint8_t" unit="Enumerated" enum-def="SpeedUnits" value="0"/>
    <field abbrev="abort_z" name="Abort Z Reference" type="fp32_t" unit="m"/>
    <field abbrev="bearing" name="Bearing" type="fp64_t" unit="rad" min="0" max="6.283185307179586"/>
    <field abbrev="glide_slope" name="Glide Slope" type="uint8_t" unit="%" max="10"/>
    <field abbrev="glide_slope_alt" name="Glide Slope Altitude" type="fp32_t" unit="m"/>
    <field abbrev="custom" name="Custom settings for maneuver" type="plaintext" unit="TupleList"/>
  </message>

  <message id="493" abbrev="AutonomousSection" name="Autonomous Section" category="Maneuvering">
    <description>Maneuver: hand over to another controller inside limits.</description>
    <field abbrev="lat" name="Latitude WGS-84" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="lon" name="Longitude WGS-84" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="speed" name="Speed" type="fp32_t"/>
    <field abbrev="speed_units" name="Speed Units" type="uint8_t" unit="Enumerated" enum-def="SpeedUnits" value="0"/>
    <field abbrev="limits" name="Enforced Limits" type="uint8_t" unit="Bitfield" prefix="ENFORCE">
      <value id="0x01" abbrev="DEPTH" name="Maximum Depth Limit"/>
      <value id="0x02" abbrev="ALTITUDE" name="Minimum Altitude Limit"/>
      <value id="0x04" abbrev="TIMEOUT" name="Time Limit"/>
      <value id="0x08" abbrev="AREA2D" name="Polygonal Area Limits"/>
    </field>
    <field abbrev="max_depth" name="Maximum depth" type="fp64_t" unit="m"/>
    <field abbrev="min_alt" name="Minimum altitude" type="fp64_t" unit="m"/>
    <field abbrev="time_limit" name="Time Limit" type="fp64_t" unit="s"/>
    <field abbrev="area_limits" name="Area Limits" type="message-list" message-type="PolygonVertex"/>
    <field abbrev="controller" name="Controller" type="plaintext"/>
    <field abbrev="custom" name="Custom settings for maneuver" type="plaintext" unit="TupleList"/>
  </message>

  <message id="494" abbrev="FollowPoint" name="Follow Point Maneuver" category="Maneuvering">
    <description>Maneuver: follow a named moving target.</description>
    <field abbrev="target" name="Source To Follow" type="plaintext"/>
    <field abbrev="max_speed" name="Maximum Speed" type="fp32_t" unit="m/s" min="0"/>
    <field abbrev="speed_units" name="Speed Units" type="uint8_t" unit="Enumerated" enum-def="SpeedUnits"/>
    <field abbrev="lat" name="Latitude WGS-84" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="lon" name="Longitude WGS-84" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="z" name="Z" type="fp32_t" unit="m"/>
    <field abbrev="z_units" name="Z Units" type="uint8_t" unit="Enumerated" enum-def="ZUnits" value="0"/>
    <field abbrev="custom" name="Custom settings for maneuver" type="plaintext" unit="TupleList"/>
  </message>

  <message id="495" abbrev="Alignment" name="Alignment Maneuver" category="Maneuvering">
    <description>Maneuver: align an inertial unit.</description>
    <field abbrev="timeout" name="Timeout" type="uint16_t" unit="s"/>
    <field abbrev="lat" name="Latitude WGS-84" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="lon" name="Longitude WGS-84" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="speed" name="Speed" type="fp32_t"/>
    <field abbrev="speed_units" name="Speed Units" type="uint8_t" unit="Enumerated" enum-def="SpeedUnits" value="0"/>
    <field abbrev="custom" name="Custom settings for maneuver" type="plaintext" unit="TupleList"/>
  </message>

  <message id="496" abbrev="StationKeepingExtended" name="Station Keeping Extended" category="Maneuvering">
    <description>Maneuver: keep station under water, surfacing now and then.</description>
    <field abbrev="lat" name="Latitude WGS-84" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="lon" name="Longitude WGS-84" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="z" name="Z Reference" type="fp32_t" unit="m"/>
    <field abbrev="z_units" name="Z Units" type="uint8_t" unit="Enumerated" enum-def="ZUnits" value="0"/>
    <field abbrev="radius" name="Radius" type="fp32_t" unit="m"/>
    <field abbrev="duration" name="Duration" type="uint16_t" unit="s"/>
    <field abbrev="speed" name="Speed" type="fp32_t"/>
    <field abbrev="speed_units" name="Speed Units" type="uint8_t" unit="Enumerated" enum-def="SpeedUnits"/>
    <field abbrev="popup_period" name="PopUp Period" type="uint16_t" unit="s"/>
    <field abbrev="popup_duration" name="PopUp Duration" type="uint16_t" unit="s"/>
    <field abbrev="flags" name="Flags" type="uint8_t" unit="Bitfield" prefix="FLG">
      <value id="0x01" abbrev="KEEP_SAFE" name="Keep safe behaviour"/>
    </field>
    <field abbrev="custom" name="Custom settings for maneuver" type="plaintext" unit="TupleList"/>
  </message>

  <message id="497" abbrev="ManeuverDone" name="Maneuver Done" category="Maneuvering">
    <description>A maneuver has finished.</description>
  </message>

  <message id="499" abbrev="Magnetometer" name="Magnetometer Maneuver" category="Maneuvering">
    <description>Maneuver: calibrate a magnetometer.</description>
    <field abbrev="timeout" name="Timeout" type="uint16_t" unit="s"/>
    <field abbrev="lat" name="Latitude WGS-84" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="lon" name="Longitude WGS-84" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="z" name="Z Reference" type="fp32_t" unit="m"/>
    <field abbrev="z_units" name="Z Units" type="uint8_t" unit="Enumerated" enum-def="ZUnits" value="0"/>
    <field abbrev="speed" name="Speed" type="fp32_t"/>
    <field abbrev="speed_units" name="Speed Units" type="uint8_t" unit="Enumerated" enum-def="SpeedUnits" value="0"/>
    <field abbrev="bearing" name="Bearing" type="fp64_t" unit="rad" min="0" max="6.283185307179586"/>
    <field abbrev="width" name="Width" type="fp32_t" unit="m" min="50"/>
    <field abbrev="direction" name="Direction" type="uint8_t" unit="Enumerated" prefix="MD" max="1">
      <value id="0" abbrev="CLOCKW_FIRST" name="Clockwise First"/>
      <value id="1" abbrev="CCLOCKW_FIRST" name="Counter Clockwise First"/>
    </field>
    <field abbrev="custom" name="Custom settings for maneuver" type="plaintext" unit="TupleList"/>
  </message>

  <message id="500" abbrev="VehicleState" name="Vehicle State" category="Vehicle Supervision">
    <description>The supervisor's mode, the running maneuver and the entities in error.</description>
    <field abbrev="op_mode" name="Operation Mode" type="uint8_t" unit="Enumerated" prefix="VS">
      <value id="0" abbrev="SERVICE" name="Service"/>
      <value id="1" abbrev="CALIBRATION" name="Calibration"/>
      <value id="2" abbrev="ERROR" name="Error"/>
      <value id="3" abbrev="MANEUVER" name="Maneuver"/>
      <value id="4" abbrev="EXTERNAL" name="External Control"/>
      <value id="5" abbrev="BOOT" name="Boot"/>
    </field>
    <field abbrev="error_count" name="Errors -- Count" type="uint8_t"/>
    <field abbrev="error_ents" name="Errors -- Entities" type="plaintext"/>
    <field abbrev="maneuver_type" name="Maneuver -- Type" type="uint16_t"/>
    <field abbrev="maneuver_stime" name="Maneuver -- Start Time" type="fp64_t" unit="s"/>
    <field abbrev="maneuver_eta" name="Maneuver -- ETA" type="uint16_t" unit="s"/>
    <field abbrev="control_loops" name="Control Loops" type="uint32_t" unit="Bitfield" bitfield-def="CLoopsMask"/>
    <field abbrev="flags" name="Flags" type="uint8_t" unit="Bitfield" prefix="VFLG">
      <value id="0x01" abbrev="MANEUVER_DONE" name="Maneuver Done"/>
    </field>
    <field abbrev="last_error" name="Last Error -- Description" type="plaintext"/>
    <field abbrev="last_error_time" name="Last Error -- Time" type="fp64_t" unit="s"/>
  </message>

  <message id="501" abbrev="VehicleCommand" name="Vehicle Command" category="Vehicle Supervision">
    <description>Asks the supervisor to start or stop a maneuver or calibration, or answers that.</description>
    <field abbrev="type" name="Type" type="uint8_t" unit="Enumerated" prefix="VC">
      <value id="0" abbrev="REQUEST" name="Request"/>
      <value id="1" abbrev="SUCCESS" name="Reply -- Success"/>
      <value id="2" abbrev="IN_PROGRESS" name="Reply -- In Progress"/>
      <value id="3" abbrev="FAILURE" name="Reply -- Failure"/>
    </field>
    <field abbrev="request_id" name="Request ID" type="uint16_t"/>
    <field abbrev="command" name="Command" type="uint8_t" unit="Enumerated" prefix="VC">
      <value id="0" abbrev="EXEC_MANEUVER" name="Execute Maneuver"/>
      <value id="1" abbrev="STOP_MANEUVER" name="Stop Maneuver"/>
      <value id="2" abbrev="START_CALIBRATION" name="Start Calibration"/>
      <value id="3" abbrev="STOP_CALIBRATION" name="Stop Calibration"/>
    </field>
    <field abbrev="maneuver" name="Maneuver" type="message" message-type="Maneuver"/>
    <field abbrev="calib_time" name="Calibration Time" type="uint16_t" unit="s"/>
    <field abbrev="info" name="Info" type="plaintext"/>
  </message>

  <message id="502" abbrev="MonitorEntityState" name="Monitor Entity State" category="Vehicle Supervision">
    <description>Changes which entities are monitored.</description>
    <field abbrev="command" name="Command" type="uint8_t" unit="Enumerated" prefix="MES">
      <value id="0" abbrev="RESET" name="Reset to defaults"/>
      <value id="1" abbrev="ENABLE" name="Enable Monitoring"/>
      <value id="2" abbrev="DISABLE" name="Disable Monitoring"/>
      <value id="3" abbrev="ENABLE_EXCLUSIVE" name="Enable Monitoring (exclusive - disables all others)"/>
      <value id="4" abbrev="STATUS" name="Status Report"/>
    </field>
    <field abbrev="entities" name="Entity Names" type="plaintext"/>
  </message>

  <message id="503" abbrev="EntityMonitoringState" name="Entity Monitoring State" category="Vehicle Supervision">
    <description>Which entities are monitored, and which of them are in error.</description>
    <field abbrev="mcount" name="Entities monitored - Count" type="uint8_t"/>
    <field abbrev="mnames" name="Entities monitored - Names" type="plaintext"/>
    <field abbrev="ecount" name="Entities with errors - Count" type="uint8_t"/>
    <field abbrev="enames" name="Entities with errors - Names" type="plaintext"/>
    <field abbrev="ccount" name="Entities with critical errors - Count" type="uint8_t"/>
    <field abbrev="cnames" name="Entities with critical errors - Names" type="plaintext"/>
    <field abbrev="last_error" name="Last Error -- Description" type="plaintext"/>
    <field abbrev="last_error_time" name="Last Error -- Time" type="fp64_t" unit="s"/>
  </message>

  <message id="504" abbrev="OperationalLimits" name="Operational Limits" category="Vehicle Supervision">
    <description>The speeds and the area that the vessel must stay within. The mask says which count.</description>
    <field abbrev="mask" name="Field Indicator Mask" type="uint8_t" unit="Bitfield" bitfield-def="OpLimitsMask"/>
    <field abbrev="max_depth" name="Maximum Depth" type="fp32_t" unit="m" min="0"/>
    <field abbrev="min_altitude" name="Minimum Altitude" type="fp32_t" unit="m" min="0"/>
    <field abbrev="max_altitude" name="Maximum Altitude" type="fp32_t" unit="m" min="0"/>
    <field abbrev="min_speed" name="Minimum Speed" type="fp32_t" unit="m/s" min="0"/>
    <field abbrev="max_speed" name="Maximum Speed" type="fp32_t" unit="m/s" min="0"/>
    <field abbrev="max_vrate" name="Maximum Vertical Rate" type="fp32_t" unit="m/s" min="0"/>
    <field abbrev="lat" name="Area -- WGS-84 Latitude" type="fp64_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="lon" name="Area -- WGS-84 Longitude" type="fp64_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="orientation" name="Area -- Orientation" type="fp32_t" unit="rad"/>
    <field abbrev="width" name="Area -- Width" type="fp32_t" unit="m"/>
    <field abbrev="length" name="Area -- Length" type="fp32_t" unit="m"/>
  </message>

  <message id="505" abbrev="GetOperationalLimits" name="Get Operational Limits" category="Vehicle Supervision">
    <description>Asks for the OperationalLimits in force.</description>
  </message>

  <message id="506" abbrev="Calibration" name="Calibration" category="Vehicle Supervision">
    <description>Tells devices that they have this long to calibrate.</description>
    <field abbrev="duration" name="Duration" type="uint16_t" unit="s"/>
  </message>

  <message id="507" abbrev="ControlLoops" name="Control Loops" category="Vehicle Supervision">
    <description>Switches control loops on or off.</description>
    <field abbrev="enable" name="Enable" type="uint8_t" unit="Enumerated" prefix="CL">
      <value id="0" abbrev="DISABLE" name="Disable"/>
      <value id="1" abbrev="ENABLE" name="Enable"/>
    </field>
    <field abbrev="mask" name="Control Loop Mask" type="uint32_t" unit="Bitfield" bitfield-def="CLoopsMask"/>
    <field abbrev="scope_ref" name="Scope Time Reference" type="uint32_t"/>
  </message>

  <message id="508" abbrev="VehicleMedium" name="Vehicle Medium" category="Vehicle Supervision">
    <description>What the vehicle is in or on.</description>
    <field abbrev="medium" name="Medium" type="uint8_t" unit="Enumerated" prefix="VM">
      <value id="0" abbrev="GROUND" name="Ground"/>
      <value id="1" abbrev="AIR" name="Air"/>
      <value id="2" abbrev="WATER" name="Water"/>
      <value id="3" abbrev="UNDERWATER" name="Underwater"/>
      <value id="4" abbrev="UNKNOWN" name="Unknown"/>
    </field>
  </message>

  <message id="514" abbrev="StateReport" name="State Report" category="Vehicle Supervision">
    <description>A system's state in few bytes.</description>
    <field abbrev="stime" name="Time Stamp" type="uint32_t" unit="s"/>
    <field abbrev="latitude" name="Latitude" type="fp32_t" unit="°"/>
    <field abbrev="longitude" name="Longitude" type="fp32_t" unit="°"/>
    <field abbrev="altitude" name="Altitude" type="uint16_t" unit="dm">
      <value id="0xFFFF" abbrev="ALT_UNKNOWN" name="Unknown Altitude"/>
    </field>
    <field abbrev="depth" name="Depth" type="uint16_t" unit="dm">
      <value id="0xFFFF" abbrev="DEP_UNKNOWN" name="Unknown Depth"/>
    </field>
    <field abbrev="heading" name="Heading" type="uint16_t"/>
    <field abbrev="speed" name="Speed" type="int16_t" unit="cm/s"/>
    <field abbrev="fuel" name="Fuel" type="int8_t" unit="%">
      <value id="-1" abbrev="FUEL_UNKNOWN" name="Unknown Fuel Level"/>
    </field>
    <field abbrev="exec_state" name="Execution State" type="int8_t" unit="%">
      <value id="-1" abbrev="STATE_SERVICE" name="Service Mode"/>
      <value id="-2" abbrev="STATE_BOOT" name="Boot Mode"/>
      <value id="-3" abbrev="STATE_CALIBRATION" name="Calibration Mode"/>
      <value id="-4" abbrev="STATE_ERROR" name="Error Mode"/>
    </field>
    <field abbrev="plan_checksum" name="Plan Checksum" type="uint16_t"/>
  </message>

  <message id="515" abbrev="TransmissionRequest" name="Transmission Request" category="Networking">
    <description>Asks for something to be sent by a chosen means.</description>
    <field abbrev="req_id" name="Request Identifier" type="uint16_t"/>
    <field abbrev="comm_mean" name="Communication Mean" type="uint8_t" unit="Enumerated" prefix="CMEAN">
      <value id="0" abbrev="WIFI" name="WiFi"/>
      <value id="1" abbrev="ACOUSTIC" name="Acoustic"/>
      <value id="2" abbrev="SATELLITE" name="Satellite"/>
      <value id="3" abbrev="GSM" name="GSM"/>
      <value id="4" abbrev="ANY" name="Any"/>
      <value id="5" abbrev="ALL" name="All"/>
    </field>
    <field abbrev="destination" name="Destination System" type="plaintext"/>
    <field abbrev="deadline" name="Deadline" type="fp64_t"/>
    <field abbrev="range" name="Range" type="fp32_t" unit="m"/>
    <field abbrev="data_mode" name="Data Mode" type="uint8_t" unit="Enumerated" prefix="DMODE">
      <value id="0" abbrev="INLINEMSG" name="Inline Message"/>
      <value id="1" abbrev="TEXT" name="Text"/>
      <value id="2" abbrev="RAW" name="Raw Data"/>
      <value id="3" abbrev="ABORT" name="Abort"/>
      <value id="4" abbrev="RANGE" name="Range"/>
      <value id="5" abbrev="REVERSE_RANGE" name="Reverse Range"/>
    </field>
    <field abbrev="msg_data" name="Message Data" type="message"/>
    <field abbrev="txt_data" name="Text Data" type="plaintext"/>
    <field abbrev="raw_data" name="Raw Data" type="rawdata"/>
  </message>

  <message id="516" abbrev="TransmissionStatus" name="Transmission Status" category="Networking">
    <description>What became of a TransmissionRequest.</description>
    <field abbrev="req_id" name="Request Identifier" type="uint16_t"/>
    <field abbrev="status" name="Status" type="uint8_t" unit="Enumerated" prefix="TSTAT">
      <value id="0" abbrev="IN_PROGRESS" name="In progress"/>
      <value id="1" abbrev="SENT" name="Sent"/>
      <value id="51" abbrev="DELIVERED" name="Delivered"/>
      <value id="52" abbrev="MAYBE_DELIVERED" name="Delivery is unknown"/>
      <value id="60" abbrev="RANGE_RECEIVED" name="Range received"/>
      <value id="101" abbrev="INPUT_FAILURE" name="Input Error"/>
      <value id="102" abbrev="TEMPORARY_FAILURE" name="Temporary Error"/>
      <value id="103" abbrev="PERMANENT_FAILURE" name="Permanent Failure"/>
      <value id="104" abbrev="INV_ADDR" name="Invalid Address"/>
    </field>
    <field abbrev="range" name="Range" type="fp32_t" unit="m"/>
    <field abbrev="info" name="Information" type="plaintext"/>
  </message>

  <message id="550" abbrev="Abort" name="Abort" category="Plan Supervision">
    <description>Stops the vessel and disarms it. Counts only when addressed to the vessel itself.</description>
  </message>

  <message id="551" abbrev="PlanSpecification" name="Plan Specification" category="Plan Supervision">
    <description>A plan: maneuvers, and the transitions between them.</description>
    <field abbrev="plan_id" name="Plan ID" type="plaintext"/>
    <field abbrev="description" name="Plan Description" type="plaintext"/>
    <field abbrev="vnamespace" name="Namespace" type="plaintext"/>
    <field abbrev="variables" name="Plan Variables" type="message-list" message-type="PlanVariable"/>
    <field abbrev="start_man_id" name="Starting maneuver" type="plaintext"/>
    <field abbrev="maneuvers" name="Maneuvers" type="message-list" message-type="PlanManeuver"/>
    <field abbrev="transitions" name="Transitions" type="message-list" message-type="PlanTransition"/>
    <field abbrev="start_actions" name="Start Actions" type="message-list"/>
    <field abbrev="end_actions" name="End Actions" type="message-list"/>
  </message>

  <message id="552" abbrev="PlanManeuver" name="Plan Maneuver" category="Plan Supervision">
    <description>One step of a plan, with the messages to send as it starts and ends.</description>
    <field abbrev="maneuver_id" name="Maneuver ID" type="plaintext"/>
    <field abbrev="data" name="Maneuver Specification" type="message" message-type="Maneuver"/>
    <field abbrev="start_actions" name="Start Actions" type="message-list"/>
    <field abbrev="end_actions" name="End Actions" type="message-list"/>
  </message>

  <message id="553" abbrev="PlanTransition" name="Plan Transition" category="Plan Supervision">
    <description>Says which step follows which.</description>
    <field abbrev="source_man" name="Source" type="plaintext"/>
    <field abbrev="dest_man" name="Destination Maneuver Name" type="plaintext"/>
    <field abbrev="conditions" name="Transition conditions" type="plaintext"/>
    <field abbrev="actions" name="Transition actions" type="message-list"/>
  </message>

  <message id="556" abbrev="PlanDB" name="Plan DB" category="Plan Supervision">
    <description>A request to the plan database, or its answer.</description>
    <field abbrev="type" name="Type" type="uint8_t" unit="Enumerated" prefix="DBT">
      <value id="0" abbrev="REQUEST" name="Request"/>
      <value id="1" abbrev="SUCCESS" name="Reply -- Success"/>
      <value id="2" abbrev="FAILURE" name="Reply -- Failure"/>
      <value id="3" abbrev="IN_PROGRESS" name="Reply -- In Progress"/>
    </field>
    <field abbrev="op" name="Operation" type="uint8_t" unit="Enumerated" prefix="DBOP">
      <value id="0" abbrev="SET" name="Set Plan"/>
      <value id="1" abbrev="DEL" name="Delete Plan"/>
      <value id="2" abbrev="GET" name="Get Plan"/>
      <value id="3" abbrev="GET_INFO" name="Get Plan Info"/>
      <value id="4" abbrev="CLEAR" name="Clear Database"/>
      <value id="5" abbrev="GET_STATE" name="Get Database State (Simple)"/>
      <value id="6" abbrev="GET_DSTATE" name="Get Database State (Detailed)"/>
      <value id="7" abbrev="BOOT" name="Boot Notification"/>
    </field>
    <field abbrev="request_id" name="Request ID" type="uint16_t"/>
    <field abbrev="plan_id" name="Plan ID" type="plaintext"/>
    <field abbrev="arg" name="Argument" type="message"/>
    <field abbrev="info" name="Complementary Information" type="plaintext"/>
  </message>

  <message id="557" abbrev="PlanDBState" name="Plan DB State" category="Plan Supervision">
    <description>A summary of all stored plans.</description>
    <field abbrev="plan_count" name="Plan -- Count" type="uint16_t"/>
    <field abbrev="plan_size" name="Plan -- Size of all plans" type="uint32_t"/>
    <field abbrev="change_time" name="Last Change -- Time" type="fp64_t" unit="s"/>
    <field abbrev="change_sid" name="Last Change -- Source Address" type="uint16_t"/>
    <field abbrev="change_sname" name="Last Change -- Source Name" type="plaintext"/>
    <field abbrev="md5" name="MD5" type="rawdata"/>
    <field abbrev="plans_info" name="Plan info" type="message-list" message-type="PlanDBInformation"/>
  </message>

  <message id="558" abbrev="PlanDBInformation" name="Plan DB Information" category="Plan Supervision">
    <description>The size, digest and last change of one stored plan.</description>
    <field abbrev="plan_id" name="Plan ID" type="plaintext"/>
    <field abbrev="plan_size" name="Plan Size" type="uint16_t"/>
    <field abbrev="change_time" name="Last Changed -- Time" type="fp64_t"/>
    <field abbrev="change_sid" name="Last Change -- Source Address" type="uint16_t"/>
    <field abbrev="change_sname" name="Last Change -- Source Name" type="plaintext"/>
    <field abbrev="md5" name="MD5" type="rawdata"/>
  </message>

  <message id="559" abbrev="PlanControl" name="Plan Control" category="Plan Supervision">
    <description>Starts, stops, loads or fetches the current plan, or answers that.</description>
    <field abbrev="type" name="Type" type="uint8_t" unit="Enumerated" prefix="PC">
      <value id="0" abbrev="REQUEST" name="Request"/>
      <value id="1" abbrev="SUCCESS" name="Reply -- Success"/>
      <value id="2" abbrev="FAILURE" name="Reply -- Failure"/>
      <value id="3" abbrev="IN_PROGRESS" name="Reply -- In Progress"/>
    </field>
    <field abbrev="op" name="Operation" type="uint8_t" unit="Enumerated" prefix="PC">
      <value id="0" abbrev="START" name="Start Plan"/>
      <value id="1" abbrev="STOP" name="Stop Plan"/>
      <value id="2" abbrev="LOAD" name="Load Plan"/>
      <value id="3" abbrev="GET" name="Get Plan"/>
    </field>
    <field abbrev="request_id" name="Request ID" type="uint16_t"/>
    <field abbrev="plan_id" name="Plan Identifier" type="plaintext"/>
    <field abbrev="flags" name="Flags" type="uint16_t" unit="Bitfield" prefix="FLG">
      <value id="0x0001" abbrev="CALIBRATE" name="Calibrate Vehicle"/>
      <value id="0x0002" abbrev="IGNORE_ERRORS" name="Ignore Errors"/>
    </field>
    <field abbrev="arg" name="Request/Reply Argument" type="message"/>
    <field abbrev="info" name="Complementary Info" type="plaintext"/>
  </message>

  <message id="560" abbrev="PlanControlState" name="Plan Control State" category="Plan Supervision">
    <description>Which plan runs, how far it has come, and how the last one ended.</description>
    <field abbrev="state" name="State" type="uint8_t" unit="Enumerated" prefix="PCS">
      <value id="0" abbrev="BLOCKED" name="Blocked"/>
      <value id="1" abbrev="READY" name="Ready"/>
      <value id="2" abbrev="INITIALIZING" name="Initializing"/>
      <value id="3" abbrev="EXECUTING" name="Executing"/>
    </field>
    <field abbrev="plan_id" name="Plan -- ID" type="plaintext"/>
    <field abbrev="plan_eta" name="Plan -- ETA" type="int32_t" unit="s"/>
    <field abbrev="plan_progress" name="Plan -- Progress" type="fp32_t" unit="%"/>
    <field abbrev="man_id" name="Maneuver -- ID" type="plaintext"/>
    <field abbrev="man_type" name="Maneuver -- Type" type="uint16_t"/>
    <field abbrev="man_eta" name="Maneuver -- ETA" type="int32_t" unit="s"/>
    <field abbrev="last_outcome" name="Last Plan Outcome" type="uint8_t" unit="Enumerated" prefix="LPO">
      <value id="0" abbrev="NONE" name="None"/>
      <value id="1" abbrev="SUCCESS" name="Success"/>
      <value id="2" abbrev="FAILURE" name="Failure"/>
    </field>
  </message>

  <message id="561" abbrev="PlanVariable" name="Plan Variable" category="Plan Supervision">
    <description>A named value that a plan carries.</description>
    <field abbrev="name" name="Name" type="plaintext"/>
    <field abbrev="value" name="Value" type="plaintext"/>
    <field abbrev="type" name="Type" type="uint8_t" unit="Enumerated" prefix="PVT">
      <value id="0" abbrev="BOOLEAN" name="Boolean"/>
      <value id="1" abbrev="NUMBER" name="Number"/>
      <value id="2" abbrev="TEXT" name="Text"/>
      <value id="3" abbrev="MESSAGE" name="Message"/>
    </field>
    <field abbrev="access" name="Access Type" type="uint8_t" unit="Enumerated" prefix="PVA">
      <value id="0" abbrev="INPUT" name="Input"/>
      <value id="1" abbrev="OUTPUT" name="Output"/>
      <value id="2" abbrev="LOCAL" name="Local"/>
    </field>
  </message>

  <message id="562" abbrev="PlanGeneration" name="Plan Generation" category="Plan Supervision">
    <description>Asks for a plan to be made from a template, or answers that.</description>
    <field abbrev="cmd" name="Command" type="uint8_t" unit="Enumerated" prefix="CMD">
      <value id="0" abbrev="GENERATE" name="Generate"/>
      <value id="1" abbrev="EXECUTE" name="Execute"/>
    </field>
    <field abbrev="op" name="Operation" type="uint8_t" unit="Enumerated" prefix="OP">
      <value id="0" abbrev="REQUEST" name="Request"/>
      <value id="1" abbrev="ERROR" name="Error"/>
      <value id="2" abbrev="SUCCESS" name="Success"/>
    </field>
    <field abbrev="plan_id" name="Plan Identifier" type="plaintext"/>
    <field abbrev="params" name="Parameters" type="plaintext" unit="TupleList"/>
  </message>

  <message id="564" abbrev="PlanStatistics" name="Plan Statistics" category="Plan Supervision">
    <description>The time, distance and energy that a plan should take.</description>
    <field abbrev="plan_id" name="Plan Identifier" type="plaintext"/>
    <field abbrev="type" name="Type" type="uint8_t" unit="Enumerated" prefix="TP">
      <value id="0" abbrev="PREPLAN" name="Before Plan"/>
      <value id="1" abbrev="INPLAN" name="During Plan"/>
      <value id="2" abbrev="POSTPLAN" name="After Plan"/>
    </field>
    <field abbrev="properties" name="Properties" type="uint8_t" unit="Bitfield" prefix="PRP">
      <value id="0x00" abbrev="BASIC" name="Basic Plan"/>
      <value id="0x01" abbrev="NONLINEAR" name="Nonlinear"/>
      <value id="0x02" abbrev="INFINITE" name="Infinite"/>
      <value id="0x04" abbrev="CYCLICAL" name="Cyclical"/>
      <value id="0x07" abbrev="ALL" name="All"/>
    </field>
    <field abbrev="durations" name="Durations" type="plaintext" unit="TupleList"/>
    <field abbrev="distances" name="Distances" type="plaintext" unit="TupleList"/>
    <field abbrev="actions" name="Actions" type="plaintext" unit="TupleList"/>
    <field abbrev="fuel" name="Fuel" type="plaintext" unit="TupleList"/>
  </message>

  <message id="601" abbrev="RemoteSensorInfo" name="Remote Sensor Info" category="CCU">
    <description>The position of something else, such as a tagged fish.</description>
    <field abbrev="id" name="Id" type="plaintext"/>
    <field abbrev="sensor_class" name="Class" type="plaintext"/>
    <field abbrev="lat" name="Latitude" type="fp64_t" unit="rad"/>
    <field abbrev="lon" name="Longitude" type="fp64_t" unit="rad"/>
    <field abbrev="alt" name="Altitude" type="fp32_t" unit="m"/>
    <field abbrev="heading" name="Heading" type="fp32_t" unit="rad"/>
    <field abbrev="data" name="Custom Data" type="plaintext" unit="TupleList"/>
  </message>

  <message id="702" abbrev="CompressedImage" name="Compressed Image" category="Vision">
    <description>One JPEG picture from a camera.</description>
    <field abbrev="frameid" name="Frame Id" type="uint8_t"/>
    <field abbrev="data" name="Data" type="rawdata"/>
  </message>

  <message id="750" abbrev="RemoteState" name="Remote State" category="CCU">
    <description>Another system's position, speed and heading.</description>
    <field abbrev="lat" name="Latitude WGS-84" type="fp32_t" unit="rad" min="-1.5707963267948966" max="1.5707963267948966"/>
    <field abbrev="lon" name="Longitude WGS-84" type="fp32_t" unit="rad" min="-3.141592653589793" max="3.141592653589793"/>
    <field abbrev="depth" name="Depth" type="uint8_t" unit="m"/>
    <field abbrev="speed" name="Speed" type="fp32_t" unit="m/s"/>
    <field abbrev="psi" name="Heading" type="fp32_t" unit="rad"/>
  </message>

  <message id="801" abbrev="EntityParameter" name="EntityParameter" category="Core">
    <description>One parameter's name and value.</description>
    <field abbrev="name" name="Name" type="plaintext"/>
    <field abbrev="value" name="Value" type="plaintext"/>
  </message>

  <message id="802" abbrev="EntityParameters" name="EntityParameters" category="Core">
    <description>An entity's parameters, as the answer to a query or a change.</description>
    <field abbrev="name" name="Entity Name" type="plaintext"/>
    <field abbrev="params" name="Parameters" type="message-list" message-type="EntityParameter"/>
  </message>

  <message id="803" abbrev="QueryEntityParameters" name="QueryEntityParameters" category="Core">
    <description>Asks for an entity's parameters.</description>
    <field abbrev="name" name="Entity Name" type="plaintext"/>
    <field abbrev="visibility" name="Visibility" type="plaintext"/>
    <field abbrev="scope" name="Scope" type="plaintext"/>
  </message>

  <message id="804" abbrev="SetEntityParameters" name="SetEntityParameters" category="Core">
    <description>Changes an entity's parameters.</description>
    <field abbrev="name" name="Entity Name" type="plaintext"/>
    <field abbrev="params" name="Parameters" type="message-list" message-type="EntityParameter"/>
  </message>

  <message id="805" abbrev="SaveEntityParameters" name="SaveEntityParameters" category="Core">
    <description>Keeps an entity's changed parameters across restarts.</description>
    <field abbrev="name" name="Entity Name" type="plaintext"/>
  </message>

  <message id="811" abbrev="PushEntityParameters" name="Push Entity Parameters" category="Core">
    <description>Has an entity remember its parameters.</description>
    <field abbrev="name" name="Entity Name" type="plaintext"/>
  </message>

  <message id="812" abbrev="PopEntityParameters" name="Pop Entity Parameters" category="Core">
    <description>Has an entity go back to the parameters that it last remembered.</description>
    <field abbrev="name" name="Entity Name" type="plaintext"/>
  </message>

  <message id="877" abbrev="MessagePart" name="Message Fragment" category="Networking">
    <description>One piece of a packet that was too long to send whole.</description>
    <field abbrev="uid" name="Transmission Unique Id" type="uint8_t"/>
    <field abbrev="frag_number" name="Fragment Number" type="uint8_t"/>
    <field abbrev="num_frags" name="Total Number of fragments" type="uint8_t"/>
    <field abbrev="data" name="Fragment Data" type="rawdata"/>
  </message>

  <message id="889" abbrev="Aborted" name="Aborted" category="Plan Supervision">
    <description>The answer to Abort.</description>
  </message>

  <message id="909" abbrev="HomePosition" name="Home Position" category="Core">
    <description>Sets or tells the place that a boat returns to.</description>
    <field abbrev="op" name="Operation" type="uint8_t" unit="Enumerated" prefix="OP">
      <value id="1" abbrev="SET" name="Set"/>
      <value id="2" abbrev="REPORT" name="Report"/>
    </field>
    <field abbrev="lat" name="Latitude" type="fp64_t" unit="rad"/>
    <field abbrev="lon" name="Longitude" type="fp64_t" unit="rad"/>
    <field abbrev="height" name="Height" type="fp32_t" unit="m"/>
    <field abbrev="depth" name="Depth" type="fp32_t" unit="m"/>
    <field abbrev="alt" name="Altitude" type="fp32_t" unit="m"/>
  </message>

  <message id="912" abbrev="AisInfo" name="AIS Info" category="Sensors">
    <description>What is known of one ship from its AIS reports. What has not been heard is empty, zero or NaN.</description>
    <field abbrev="msg_type" name="Message Type" type="plaintext"/>
    <field abbrev="sensor_class" name="Class" type="plaintext"/>
    <field abbrev="mmsi" name="MMSI" type="plaintext"/>
    <field abbrev="callsign" name="Callsign" type="plaintext"/>
    <field abbrev="name" name="Name" type="plaintext"/>
    <field abbrev="nav_status" name="Navigation Status" type="uint8_t"/>
    <field abbrev="type_and_cargo" name="Type and Cargo" type="uint8_t"/>
    <field abbrev="lat" name="Latitude" type="fp64_t" unit="rad"/>
    <field abbrev="lon" name="Longitude" type="fp64_t" unit="rad"/>
    <field abbrev="course" name="Course" type="fp32_t" unit="°"/>
    <field abbrev="speed" name="Speed" type="fp32_t" unit="kn"/>
    <field abbrev="dist" name="Distance" type="fp32_t" unit="m"/>
    <field abbrev="a" name="Size A Length" type="fp32_t" unit="m"/>
    <field abbrev="b" name="Size B Length" type="fp32_t" unit="m"/>
    <field abbrev="c" name="Size C Width" type="fp32_t" unit="m"/>
    <field abbrev="d" name="Size D Width" type="fp32_t" unit="m"/>
    <field abbrev="draught" name="Draught" type="fp32_t" unit="m"/>
  </message>

  <message id="2021" abbrev="VersionInfo" name="Version Info" category="Core">
    <description>Asks for, or gives, the software's version.</description>
    <field abbrev="op" name="Operation" type="uint8_t" unit="Enumerated" prefix="OP">
      <value id="0" abbrev="REPLY" name="Reply"/>
      <value id="1" abbrev="QUERY" name="Query"/>
    </field>
    <field abbrev="version" name="Version" type="plaintext"/>
    <field abbrev="description" name="Description" type="plaintext"/>
  </message>
</messages>
