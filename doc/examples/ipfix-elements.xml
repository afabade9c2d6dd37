<?xml version="1.0" encoding="UTF-8"?>
<!-- SPDX-License-Identifier: GPL-2.0-or-later -->
<!-- In the form of IANA's registry, with the enterpriseId that libfixbuf reads. If you set `export ipfix-enterprise`,
     replace 32473 throughout. -->
<registry xmlns="http://www.iana.org/assignments" xmlns:cert="http://www.cert.org/ipfix" id="osmo-sigscreen">
  <title>IPFIX information elements of osmo-sigscreen</title>
  <registry id="osmo-sigscreen-information-elements">
    <title>Version 1</title>
    <record>
      <name>sigDirection</name>
      <dataType>string</dataType>
      <cert:enterpriseId>32473</cert:enterpriseId>
      <elementId>1</elementId>
      <status>current</status>
      <description><paragraph>inbound, outbound or internal</paragraph></description>
    </record>
    <record>
      <name>sigInterconnect</name>
      <dataType>string</dataType>
      <cert:enterpriseId>32473</cert:enterpriseId>
      <elementId>2</elementId>
      <status>current</status>
      <description><paragraph>The interconnect of an inbound message</paragraph></description>
    </record>
    <record>
      <name>sigVerdict</name>
      <dataType>string</dataType>
      <cert:enterpriseId>32473</cert:enterpriseId>
      <elementId>3</elementId>
      <status>current</status>
      <description><paragraph>pass, monitor, reject or drop</paragraph></description>
    </record>
    <record>
      <name>sigRule</name>
      <dataType>string</dataType>
      <cert:enterpriseId>32473</cert:enterpriseId>
      <elementId>4</elementId>
      <status>current</status>
      <description><paragraph>The rule that gave the verdict</paragraph></description>
    </record>
    <record>
      <name>sigRules</name>
      <dataType>string</dataType>
      <cert:enterpriseId>32473</cert:enterpriseId>
      <elementId>5</elementId>
      <status>current</status>
      <description><paragraph>All rules that matched, with spaces between</paragraph></description>
    </record>
    <record>
      <name>sigReason</name>
      <dataType>string</dataType>
      <cert:enterpriseId>32473</cert:enterpriseId>
      <elementId>6</elementId>
      <status>current</status>
      <description><paragraph>Why the rule matched</paragraph></description>
    </record>
    <record>
      <name>sigReturned</name>
      <dataType>string</dataType>
      <cert:enterpriseId>32473</cert:enterpriseId>
      <elementId>7</elementId>
      <status>current</status>
      <description><paragraph>What a rejection sent back</paragraph></description>
    </record>
    <record>
      <name>sigOpc</name>
      <dataType>string</dataType>
      <cert:enterpriseId>32473</cert:enterpriseId>
      <elementId>8</elementId>
      <status>current</status>
      <description><paragraph>Originating point code</paragraph></description>
    </record>
    <record>
      <name>sigCallingGt</name>
      <dataType>string</dataType>
      <cert:enterpriseId>32473</cert:enterpriseId>
      <elementId>9</elementId>
      <status>current</status>
      <description><paragraph>Calling global title</paragraph></description>
    </record>
    <record>
      <name>sigCallingOperator</name>
      <dataType>string</dataType>
      <cert:enterpriseId>32473</cert:enterpriseId>
      <elementId>10</elementId>
      <status>current</status>
      <description><paragraph>The sender's operator</paragraph></description>
    </record>
    <record>
      <name>sigCallingRealm</name>
      <dataType>string</dataType>
      <cert:enterpriseId>32473</cert:enterpriseId>
      <elementId>11</elementId>
      <status>current</status>
      <description><paragraph>Diameter Origin-Realm</paragraph></description>
    </record>
    <record>
      <name>sigCallingHost</name>
      <dataType>string</dataType>
      <cert:enterpriseId>32473</cert:enterpriseId>
      <elementId>12</elementId>
      <status>current</status>
      <description><paragraph>Diameter Origin-Host</paragraph></description>
    </record>
    <record>
      <name>sigDpc</name>
      <dataType>string</dataType>
      <cert:enterpriseId>32473</cert:enterpriseId>
      <elementId>13</elementId>
      <status>current</status>
      <description><paragraph>Destination point code</paragraph></description>
    </record>
    <record>
      <name>sigCalledGt</name>
      <dataType>string</dataType>
      <cert:enterpriseId>32473</cert:enterpriseId>
      <elementId>14</elementId>
      <status>current</status>
      <description><paragraph>Called global title</paragraph></description>
    </record>
    <record>
      <name>sigCalledOperator</name>
      <dataType>string</dataType>
      <cert:enterpriseId>32473</cert:enterpriseId>
      <elementId>15</elementId>
      <status>current</status>
      <description><paragraph>The receiver's operator</paragraph></description>
    </record>
    <record>
      <name>sigCalledRealm</name>
      <dataType>string</dataType>
      <cert:enterpriseId>32473</cert:enterpriseId>
      <elementId>16</elementId>
      <status>current</status>
      <description><paragraph>Diameter Destination-Realm</paragraph></description>
    </record>
    <record>
      <name>sigCalledHost</name>
      <dataType>string</dataType>
      <cert:enterpriseId>32473</cert:enterpriseId>
      <elementId>17</elementId>
      <status>current</status>
      <description><paragraph>Diameter Destination-Host</paragraph></description>
    </record>
    <record>
      <name>sigMessage</name>
      <dataType>string</dataType>
      <cert:enterpriseId>32473</cert:enterpriseId>
      <elementId>18</elementId>
      <status>current</status>
      <description><paragraph>The type of a message without TCAP</paragraph></description>
    </record>
    <record>
      <name>sigTcapType</name>
      <dataType>string</dataType>
      <cert:enterpriseId>32473</cert:enterpriseId>
      <elementId>19</elementId>
      <status>current</status>
      <description><paragraph>TCAP message type</paragraph></description>
    </record>
    <record>
      <name>sigTcapOtid</name>
      <dataType>string</dataType>
      <cert:enterpriseId>32473</cert:enterpriseId>
      <elementId>20</elementId>
      <status>current</status>
      <description><paragraph>Originating transaction id, in hexadecimal</paragraph></description>
    </record>
    <record>
      <name>sigTcapDtid</name>
      <dataType>string</dataType>
      <cert:enterpriseId>32473</cert:enterpriseId>
      <elementId>21</elementId>
      <status>current</status>
      <description><paragraph>Destination transaction id, in hexadecimal</paragraph></description>
    </record>
    <record>
      <name>sigTcapContext</name>
      <dataType>string</dataType>
      <cert:enterpriseId>32473</cert:enterpriseId>
      <elementId>22</elementId>
      <status>current</status>
      <description><paragraph>Application context, as a dotted OID</paragraph></description>
    </record>
    <record>
      <name>sigProtocol</name>
      <dataType>string</dataType>
      <cert:enterpriseId>32473</cert:enterpriseId>
      <elementId>23</elementId>
      <status>current</status>
      <description><paragraph>map, cap or diameter</paragraph></description>
    </record>
    <record>
      <name>sigComponent</name>
      <dataType>string</dataType>
      <cert:enterpriseId>32473</cert:enterpriseId>
      <elementId>24</elementId>
      <status>current</status>
      <description><paragraph>The type of the component that the verdict is about</paragraph></description>
    </record>
    <record>
      <name>sigOperation</name>
      <dataType>string</dataType>
      <cert:enterpriseId>32473</cert:enterpriseId>
      <elementId>25</elementId>
      <status>current</status>
      <description><paragraph>That component's operation</paragraph></description>
    </record>
    <record>
      <name>sigComponents</name>
      <dataType>string</dataType>
      <cert:enterpriseId>32473</cert:enterpriseId>
      <elementId>26</elementId>
      <status>current</status>
      <description><paragraph>All components as type:code, with spaces between</paragraph></description>
    </record>
    <record>
      <name>sigCode</name>
      <dataType>signed32</dataType>
      <cert:enterpriseId>32473</cert:enterpriseId>
      <elementId>27</elementId>
      <status>current</status>
      <description><paragraph>That component's operation, command or error code</paragraph></description>
    </record>
    <record>
      <name>sigCic</name>
      <dataType>signed32</dataType>
      <cert:enterpriseId>32473</cert:enterpriseId>
      <elementId>28</elementId>
      <status>current</status>
      <description><paragraph>ISUP circuit, or -1</paragraph></description>
    </record>
    <record>
      <name>sigCodeKind</name>
      <dataType>unsigned8</dataType>
      <cert:enterpriseId>32473</cert:enterpriseId>
      <elementId>29</elementId>
      <status>current</status>
      <description><paragraph>What sigCode is: 0 nothing, 1 an operation or command, 2 an error</paragraph></description>
    </record>
    <record>
      <name>sigCallingSsn</name>
      <dataType>unsigned8</dataType>
      <cert:enterpriseId>32473</cert:enterpriseId>
      <elementId>30</elementId>
      <status>current</status>
      <description><paragraph>Calling subsystem number, or 0</paragraph></description>
    </record>
    <record>
      <name>sigCalledSsn</name>
      <dataType>unsigned8</dataType>
      <cert:enterpriseId>32473</cert:enterpriseId>
      <elementId>31</elementId>
      <status>current</status>
      <description><paragraph>Called subsystem number, or 0</paragraph></description>
    </record>
    <record>
      <name>sigEnforceVerdict</name>
      <dataType>string</dataType>
      <cert:enterpriseId>32473</cert:enterpriseId>
      <elementId>32</elementId>
      <status>current</status>
      <description><paragraph>reject or drop, if only mode monitor let the message through</paragraph></description>
    </record>
    <record>
      <name>sigEnforceRule</name>
      <dataType>string</dataType>
      <cert:enterpriseId>32473</cert:enterpriseId>
      <elementId>33</elementId>
      <status>current</status>
      <description><paragraph>The rule that would give that verdict</paragraph></description>
    </record>
  </registry>
</registry>
