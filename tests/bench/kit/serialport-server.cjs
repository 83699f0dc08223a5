// The least that a Node service needs for WRITEREAD: POST /N {"data": base64} answers with as many bytes from port N.
const { Buffer } = require("node:buffer");
const { createServer } = require("node:http");
const process = require("node:process");
const { SerialPort } = require("serialport");

const lines = process.argv.slice(2).map((path) => {
  const line = { port: new SerialPort({ path, baudRate: 115200 }), pieces: [], missing: 0, response: undefined };
  line.port.on("data", (bytes) => {
    line.pieces.push(bytes);
    if ((line.missing -= bytes.length) > 0) return;
    const body = JSON.stringify({ data: Buffer.concat(line.pieces.splice(0)).toString("base64") });
    line.response.writeHead(200, { "content-type": "application/json", "content-length": body.length }).end(body);
  });
  return line;
});

const server = createServer((request, response) => {
  let body = "";
  request.on("data", (piece) => body += piece).on("end", () => {
    const bytes = Buffer.from(JSON.parse(body).data, "base64");
    Object.assign(lines[request.url.slice(1)], { missing: bytes.length, response }).port.write(bytes);
  });
});
server.keepAliveTimeout = 0;
server.listen(0, "127.0.0.1", () => console.log(`listening on http://127.0.0.1:${server.address().port}`));
