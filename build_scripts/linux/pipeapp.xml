<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-pipeapp-project">
    <comment>pipeapp project</comment>
    <sub-class-of type="application/json"/>
    <icon name="pipeapp"/>
    <glob pattern="*.pipe"/>
  </mime-type>
</mime-info>
