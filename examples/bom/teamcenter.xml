<?xml version="1.0" encoding="utf-8"?>
<PLMXML xmlns="http://www.plmxml.org/Schemas/PLMXMLSchema">
  <Product id="p0" productId="LB-40" name="Labeller"/>
  <ProductRevision id="r0" masterRef="#p0" revision="B"/>
  <Product id="p1" productId="A-7100" name="Turret assembly"/>
  <ProductRevision id="r1" masterRef="#p1" revision="B"/>
  <Product id="p2" productId="P-3051" name="Gear WPU-50-100-CR"/>
  <ProductRevision id="r2" masterRef="#p2" revision="B"/>
  <Product id="p3" productId="P-0412" name="Screw ISO 4762 M5x16"/>
  <ProductRevision id="r3" masterRef="#p3" revision="B"/>
  <Product id="p4" productId="A-7200" name="Belt drive"/>
  <ProductRevision id="r4" masterRef="#p4" revision="B"/>
  <Product id="p5" productId="P-3120" name="Worm reducer BP120-60"/>
  <ProductRevision id="r5" masterRef="#p5" revision="B"/>
  <ProductView id="view" rootRefs="o0">
    <Occurrence id="o0" instancedRef="#r0" occurrenceRefs="o1 o4"/>
    <Occurrence id="o1" instancedRef="#r1" occurrenceRefs="o2 o3">
      <UserData><UserValue title="SequenceNumber" value="10"/><UserValue title="Quantity" value="1"/></UserData>
    </Occurrence>
    <Occurrence id="o2" instancedRef="#r2">
      <UserData><UserValue title="SequenceNumber" value="10"/><UserValue title="Quantity" value="1"/></UserData>
    </Occurrence>
    <Occurrence id="o3" instancedRef="#r3">
      <UserData><UserValue title="SequenceNumber" value="20"/><UserValue title="Quantity" value="12"/></UserData>
    </Occurrence>
    <Occurrence id="o4" instancedRef="#r4" occurrenceRefs="o5">
      <UserData><UserValue title="SequenceNumber" value="20"/><UserValue title="Quantity" value="1"/></UserData>
    </Occurrence>
    <Occurrence id="o5" instancedRef="#r5">
      <UserData><UserValue title="SequenceNumber" value="10"/><UserValue title="Quantity" value="1"/></UserData>
    </Occurrence>
  </ProductView>
</PLMXML>
