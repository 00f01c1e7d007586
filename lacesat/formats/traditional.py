"""The grounds that lacemakers know by name, and the stitches in which they are taught."""

TRADITIONAL = {
    "torchon": "5-,-5",
    "cloth": "8,1",
    "rose": "5831,-4-7,3158,-7-4",
    "kat": "B-C-,---5,C-B-,-5--",
    "bias": "483,348,834",
    "spider": "links1:3,4,8,6,7,11,9,10,1,12,13,0,5,2",
}
TRADITIONAL_STITCHES = {"cloth": "CTC", "spider": "CTC,4=CTCpCTC,5=CTCLLL,6=CTCRRR,7=CTCTTT"}
"""A spider's body is in cloth stitch round one pin, and each leg has three twists."""
