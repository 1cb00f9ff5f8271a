<?xml version="1.0" standalone="no"?>
<xournal creator="Xournal++ 1.2.2" fileversion="4">
<title>Xournal++ document</title>
<preview>AAAA</preview>
<page width="595.27" height="841.89">
<background type="solid" color="#ffffffff" style="lined"/>
<layer>
<stroke tool="pen" color="#3333ccff" width="1.41 0.8">10.5 50 90 50</stroke>
<stroke tool="highlighter" color="#ffff007f" width="8.5">0 0 99 99</stroke>
<text font="Sans" size="12" x="5" y="5" color="#000000ff">typed</text>
</layer>
<layer><stroke tool="pen" color="black" width="1,41">
50,5 10,0 50,0 90,0
</stroke></layer>
</page>
<page width="595.27" height="841.89"><layer/></page>
<page width="595.27" height="841.89"><layer><stroke tool="pen">200 300 280 300</stroke></layer></page>
</xournal>
