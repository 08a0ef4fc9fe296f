<?xml version="1.0" encoding="UTF-8"?>
<!-- Lutra's messages about the mesh, from 2120 to 2129. -->
<messages>
  <message id="2120" abbrev="MeshPacket" name="Mesh Packet" category="Networking">
    <description>One of the link's frames, on its way into the mesh or out of it. Between a gateway and the shore it is addressed,
      and crosses the gateway's own link.</description>
    <field abbrev="op" name="Operation" type="uint8_t" unit="Enumerated" prefix="MPK">
      <value id="0" abbrev="SEND" name="Send it to the node"/>
      <value id="1" abbrev="RECEIVED" name="It came from the node"/>
    </field>
    <field abbrev="node" name="Node" type="uint16_t"/>
    <field abbrev="priority" name="Priority" type="uint8_t" max="3"/>
    <field abbrev="data" name="Data" type="rawdata"/>
  </message>

  <message id="2121" abbrev="MeshCredit" name="Mesh Credit" category="Networking">
    <description>The mesh is ready for one more packet of at most this size.</description>
    <field abbrev="bytes" name="Size" type="uint16_t" unit="B"/>
    <field abbrev="gateway" name="Gateway In Use, Or 65535" type="uint16_t"/>
  </message>

  <message id="2122" abbrev="MeshNeighbour" name="Mesh Neighbour" category="Networking">
    <description>A node within reach of the radio. Its place is zero while it is not known.</description>
    <field abbrev="id" name="Id" type="uint16_t"/>
    <field abbrev="inward" name="Its Frames That Arrive" type="uint8_t" unit="%"/>
    <field abbrev="outward" name="Our Frames That Arrive" type="uint8_t" unit="%"/>
    <field abbrev="lat" name="Latitude" type="fp32_t" unit="rad"/>
    <field abbrev="lon" name="Longitude" type="fp32_t" unit="rad"/>
  </message>

  <message id="2123" abbrev="MeshStatus" name="Mesh Status" category="Networking">
    <description>How one node sees the mesh. An id of 65535 means none. The counts are of frames, since its start.</description>
    <field abbrev="role" name="Role" type="uint8_t" unit="Enumerated" prefix="MST">
      <value id="0" abbrev="ROUTER" name="Router"/>
      <value id="1" abbrev="GATEWAY" name="Gateway"/>
      <value id="2" abbrev="NO_UPLINK" name="Gateway without its uplink"/>
    </field>
    <field abbrev="gateway" name="Gateway" type="uint16_t"/>
    <field abbrev="next_hop" name="Next Hop" type="uint16_t"/>
    <field abbrev="hops" name="Hops To The Gateway" type="uint8_t"/>
    <field abbrev="gateway_lat" name="Gateway's Latitude, Or Zero" type="fp32_t" unit="rad"/>
    <field abbrev="gateway_lon" name="Gateway's Longitude, Or Zero" type="fp32_t" unit="rad"/>
    <field abbrev="routes" name="Routes In The Table" type="uint16_t"/>
    <field abbrev="sent" name="Own Data Sent" type="uint32_t"/>
    <field abbrev="received" name="Data Received" type="uint32_t"/>
    <field abbrev="relayed" name="Data Relayed" type="uint32_t"/>
    <field abbrev="signals" name="Routing Messages Sent" type="uint32_t"/>
    <field abbrev="repeats" name="Repeats Thrown Away" type="uint32_t"/>
    <field abbrev="dropped" name="Data Dropped" type="uint32_t"/>
    <field abbrev="refused" name="Not Authentic" type="uint32_t"/>
    <field abbrev="neighbours" name="Neighbours" type="message-list" message-type="MeshNeighbour"/>
  </message>

  <message id="2124" abbrev="MeshQuery" name="Mesh Query" category="Networking">
    <description>Asks for a MeshStatus.</description>
  </message>

  <message id="2125" abbrev="MeshNotice" name="Mesh Notice" category="Networking">
    <description>Up to 21 authenticated bytes between the healers of neighbours. From 65535 means that it is to be sent.</description>
    <field abbrev="sender" name="From" type="uint16_t"/>
    <field abbrev="data" name="Data" type="rawdata"/>
  </message>

  <message id="2126" abbrev="MeshHealing" name="Mesh Healing" category="Networking">
    <description>What the healer is doing about a lost gateway.</description>
    <field abbrev="phase" name="Phase" type="uint8_t" unit="Enumerated" prefix="MHL">
      <value id="0" abbrev="IDLE" name="Nothing"/>
      <value id="1" abbrev="WAITING" name="Waiting for the mover"/>
      <value id="2" abbrev="MOVING" name="Moving"/>
      <value id="3" abbrev="RELAYING" name="Lying in the gap, as the others' relay"/>
    </field>
    <field abbrev="mover" name="Mover, Or 65535" type="uint16_t"/>
  </message>
</messages>
