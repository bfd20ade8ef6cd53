/** h = T·u. Reads one double before and one after u, and one after `beside`, all of which meet a zero factor. */
export function applyTridiagonal(h: usize, diagonal: usize, beside: usize, u: usize, bytes: usize): void {
  for (let i: usize = 0; i < bytes; i += 16) {
    const below = f64x2.mul(v128.load(beside + i), v128.load(u + i - 8));
    const above = f64x2.mul(v128.load(beside + i, 8), v128.load(u + i, 8));
    v128.store(
      h + i,
      f64x2.add(f64x2.mul(v128.load(diagonal + i), v128.load(u + i)), f64x2.add(below, above)),
    );
  }
}
