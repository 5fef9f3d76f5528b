"""Work on PDFs that PSIP itself has printed."""

#: A page's entry that says where its signature boxes are. It maps a signer's place in the order of
#: signing, from 1, to a rectangle in points.
BOXES = "/PSIP_SignatureBoxes"
