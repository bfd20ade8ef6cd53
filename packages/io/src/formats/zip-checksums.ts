// fflate unpacks a zip archive without comparing its checksums, so a damaged digit would pass.
import { gzipSync } from "fflate";

const [DIRECTORY_END, ENTRY] = [0x06054b50, 0x02014b50];

/** A gzip stream ends in the same CRC-32, and then the length. */
function crc32(bytes: Uint8Array): number {
  const { buffer, byteOffset, length } = gzipSync(bytes, { level: 0 });
  return new DataView(buffer).getUint32(byteOffset + length - 8, true);
}

/** The first unpacked part whose checksum is not the one in the archive's directory. */
export function damagedPart(
  archive: Uint8Array,
  parts: Readonly<Record<string, Uint8Array>>,
): string | undefined {
  const view = new DataView(archive.buffer, archive.byteOffset, archive.length);
  let end = archive.length - 22;
  while (view.getUint32(end, true) !== DIRECTORY_END) end--;
  let at = view.getUint32(end + 16, true);
  // In a Zip64 archive the place is in a second record, to which the 20 bytes before this one point.
  if (at === 0xffffffff) at = view.getUint32(view.getUint32(end - 12, true) + 48, true);
  while (view.getUint32(at, true) === ENTRY) {
    const [nameBytes, extraBytes, commentBytes] = [28, 30, 32].map((offset) =>
      view.getUint16(at + offset, true),
    );
    const name = new TextDecoder().decode(archive.subarray(at + 46, at + 46 + nameBytes));
    if (Object.hasOwn(parts, name) && crc32(parts[name]) !== view.getUint32(at + 16, true)) return name;
    at += 46 + nameBytes + extraBytes + commentBytes;
  }
  return undefined;
}
