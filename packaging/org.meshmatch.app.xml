<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-meshmatch-project">
    <comment>Meshmatch project</comment>
    <sub-class-of type="application/zip"/>
    <icon name="org.meshmatch.app"/>
    <glob pattern="*.mmproj"/>
  </mime-type>
</mime-info>
