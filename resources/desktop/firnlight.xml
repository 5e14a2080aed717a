<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-firnlight-project">
    <comment>Firnlight project</comment>
    <sub-class-of type="application/json"/>
    <icon name="firnlight"/>
    <glob pattern="*.firnlight"/>
    <magic priority="60">
      <match type="string" offset="0:32" value="&quot;firnlight-project&quot;"/>
    </magic>
  </mime-type>
</mime-info>
