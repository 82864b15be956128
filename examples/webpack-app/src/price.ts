export enum Size {
  Small = 1,
  Large = 1.5,
}

export function price(cups: number, size: Size = Size.Small): string {
  return `€${(cups * size * 2.4).toFixed(2)}`;
}
