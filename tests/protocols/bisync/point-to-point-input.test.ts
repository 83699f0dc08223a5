/** Faults of the port, noise, and the banner before a Hercules stream. */
import { transcripts } from "../../support/transcript.ts";
import { line, READ_ONE } from "./point-to-point-steps.ts";

transcripts(`
scenario a lost signal gives 140 and keeps the state, and the next READ repeats its ACK
${line()}
${READ_ONE}
start read
> ACK1
signals {"dsr": false}
done {"error": 140, "lineState": "READ"}
do read => {"error": 140, "lineState": "READ"}
signals {"dsr": true}
start read
> ACK1
< STX ['TWO' ETX] BCC
done {"error": 0, "text": "TWO"}

scenario a lost port delivers no partial block and leaves CONTROL
${line()}
start read
< ENQ
> ACK0
<< SYNS STX 'HALF'
hangup
done {"error": 140, "lineState": "CONTROL", "text": null}
plug
${READ_ONE}

scenario output that the port does not take ends the call with 171
${line()}
set {"stalled": true}
do write {"text": "A"} => {"error": 171, "lineState": "CONTROL", "delivery": "no"}

scenario a damaged character from the port fails its block
${line()}
start read
< ENQ
> ACK0
<< SYNS STX
fault framing C8
<< C5 D3 D3 D6 03 0B 45 PAD
> NAK
< 02 C8 C5 D3 D3 D6 03 0B 45
done {"error": 0, "text": "HELLO"}
stats {"bccErrors": 1}

scenario a block that lost its opening is one garbled transmission, whatever its data looks like
${line()}
start read
< ENQ
> ACK0
< DLE 0A 41 SYN SYN EOT 42 DLE ETX 12 34
< STX ['ONE' ETX] BCC
done {"error": 0, "text": "ONE"}
stats {"formatErrors": 1}

scenario a frame that drips on for ever does not hold a READ, and neither do endless SYNs or noise
${line({ timeoutMs: 100, retries: 0 })}
start read
<< SYNS STX
repeat 100
wait 40
<< 'A'
end
done {"error": 172}
at 4000
start read
repeat 3
<< SYN*10
wait 40
end
done {"error": 162}
at 120

scenario a frame that floods on for ever is cut off
${line({ retries: 0 })}
start read
<< SYNS STX 'A'*9000
done {"error": 177}
at 0

scenario noise and frames are traced apart
${line()}
<< 41 42 43
wait 1400
traced noise, 3 bytes
<< 41 42 43 55 SYNS NAK PAD
traced NAK

scenario the hercules envelope skips a banner that holds the codes of ENQ, EOT, NAK and SYN
${line({ envelope: "hercules", retries: 0 })}
start read
<< 2D 2D 20 73 65 72 32 6E 65 74 20 37 3D 0D 0A
quiet 500
<< 3D 37 0D 0A ENQ
> ACK0
< STX 'HI' ETX
done {"error": 0, "text": "HI"}

scenario the hercules envelope takes the answer to our bid from behind a banner, after each connection
${line({ envelope: "hercules", retries: 0 })}
repeat 2
start write {"text": "HI"}
> ENQ
<< 2D 37 3D 0D 0A ACK0
> STX 'HI' ETX
< ACK1
done {"error": 0}
hangup
plug
end

scenario the hercules envelope skips stray bytes between transmissions, and has no check after ITB
${line({ envelope: "hercules", itbBytes: 1 })}
start write {"data": "=41 42"}
> ENQ
< ACK0
> DLE STX 41 DLE ITB DLE STX 42 DLE ETX
< ACK1
done {"error": 0}
start read
> EOT
<< 10 10 10 70 ENQ
> ACK0
< STX 'A' ITB 'B' ETX
done {"error": 0, "message": "=STX 'A' ITB 'B' ETX"}
`);
