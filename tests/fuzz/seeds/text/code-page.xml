<?xml version="1.0" encoding="windows-1252"?>
<!DOCTYPE top>
<top version="2" a="&lt;&#x41;&#66;">
<!-- c --><item b='1'/><group><item><c><![CDATA[<]]>Zoë</c></item></group></top>
