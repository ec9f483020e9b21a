<instance>
  <presentation name="holder" maximize="false" format="XCSP 2.1_FRODO"/>
  <agents nbAgents="3"><agent name="ann"/><agent name="bob"/><agent name="cy"/></agents>
  <domains nbDomains="1"><domain name="d" nbValues="4">0..3</domain></domains>
  <variables nbVariables="3">
    <variable name="x" domain="d" agent="ann"/>
    <variable name="y" domain="d" agent="bob"/>
    <variable name="z" domain="d" agent="cy"/>
  </variables>
  <functions nbFunctions="2">
    <function name="f" return="int">
      <parameters>int A int B</parameters>
      <expression><functional>add(abs(sub(add(A,B),5)),1)</functional></expression>
    </function>
    <function name="g" return="int">
      <parameters>int A int B</parameters>
      <expression><functional>add(abs(sub(mul(A,2),add(B,5))),A)</functional></expression>
    </function>
  </functions>
  <constraints nbConstraints="2">
    <constraint name="xy" arity="2" scope="x y" reference="g"><parameters>x y</parameters></constraint>
    <constraint name="yz" arity="2" scope="y z" reference="f" agent="bob"><parameters>y z</parameters></constraint>
  </constraints>
</instance>
