import jsQR from 'jsqr';
import { PNG } from 'pngjs';

/** What a scanner would read from a PNG. */
export function scan(bytes) {
  const { data, width, height } = PNG.sync.read(Buffer.from(bytes));
  return jsQR(new Uint8ClampedArray(data), width, height)?.data;
}
