export const pageSize = 4096

const empty = new Uint8Array(0)

/**
 * The bytes of a file, in pages. A page is never changed, only replaced, so clones share them freely and a write costs
 * its own length plus two pages at most. What no page covers is a hole, which reads as zeros and takes no room.
 */
export class Contents {
  size = 0
  /** The bytes that count against a device's capacity. */
  stored = 0
  // Most files have one page, and need no map.
  private first: Uint8Array = empty
  private rest: Map<number, Uint8Array> | undefined = undefined

  /** Keeps `bytes` where it can: nobody else may hold them. */
  static adopt(bytes: Uint8Array): Contents {
    const contents = new Contents()
    if (bytes.length > pageSize) contents.write(bytes, 0)
    else contents.size = contents.stored = (contents.first = bytes).length
    return contents
  }

  clone(): Contents {
    return Object.assign(new Contents(), this, { rest: this.rest && new Map(this.rest) })
  }

  page(index: number): Uint8Array {
    return index === 0 ? this.first : (this.rest?.get(index) ?? empty)
  }

  /** A copy of at most `length` bytes. */
  read(position: number, length: number): Uint8Array {
    // Most files are one full page, and copying that costs less than clearing an array first.
    if (position === 0 && length >= this.size && this.first.length === this.size) return new Uint8Array(this.first)
    const bytes = new Uint8Array(Math.max(0, Math.min(length, this.size - position)))
    this.paint(bytes, position)
    return bytes
  }

  /** Copies what lies at `position` over `bytes`, and leaves them alone where there is a hole. */
  paint(bytes: Uint8Array, position: number): void {
    for (let done = 0; done < bytes.length;) {
      const offset = (position + done) % pageSize
      const page = this.page((position + done - offset) / pageSize)
      const count = Math.min(pageSize - offset, bytes.length - done)
      bytes.set(offset === 0 && page.length <= count ? page : page.subarray(offset, offset + count), done)
      done += count
    }
  }

  /** Writes as much as it can while `stored` grows by at most `room`, and gives that count. */
  write(bytes: Uint8Array, position: number, room: number = Infinity): number {
    const limit = this.stored + room
    let done = 0
    while (done < bytes.length) {
      const offset = (position + done) % pageSize
      const index = (position + done - offset) / pageSize
      const old = this.page(index)
      const count = Math.min(pageSize - offset, bytes.length - done, old.length + limit - this.stored - offset)
      if (count <= 0) break
      const page = new Uint8Array(Math.max(old.length, offset + count))
      if (count < page.length) page.set(old)
      page.set(count === bytes.length ? bytes : bytes.subarray(done, done + count), offset)
      this.replace(index, page)
      done += count
    }
    if (done > 0) this.size = Math.max(this.size, position + done)
    return done
  }

  truncate(size: number): void {
    if (size < this.size) {
      const last = Math.floor(size / pageSize)
      const end = Math.ceil(this.size / pageSize)
      // Whichever are fewer: the places that are cut off, or the pages that exist.
      if (end - last < (this.rest?.size ?? 0))
        for (let index = last + 1; index < end; index++) this.replace(index, empty)
      else for (const index of this.rest?.keys() ?? []) if (index > last) this.replace(index, empty)
      this.replace(last, size % pageSize === 0 ? empty : this.page(last).subarray(0, size % pageSize))
    }
    this.size = size
  }

  private replace(index: number, page: Uint8Array): void {
    this.stored += page.length - this.page(index).length
    if (index === 0) this.first = page
    else if (page.length === 0) this.rest?.delete(index)
    else (this.rest ??= new Map()).set(index, page)
  }
}
