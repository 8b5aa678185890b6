import type { Place, Shipment, Side } from './tables.js';

export function joined(parts: readonly (string | null | undefined | false)[], separator = ', '): string {
  return parts.filter(Boolean).join(separator);
}

export function townLine({ city, state, postal_code, country }: Place): string {
  return joined([city, joined([state, postal_code], ' '), country]);
}

export function oneLine(place: Place): string {
  return joined([place.address, townLine(place)]);
}

export function partyOf(shipment: Shipment, side: Side) {
  return {
    name: shipment[`${side}_name`],
    phone: shipment[`${side}_phone`],
    email: shipment[`${side}_email`],
    address: shipment[`${side}_address`],
    city: shipment[`${side}_city`],
    state: shipment[`${side}_state`],
    postal_code: shipment[`${side}_postal_code`],
    country: shipment[`${side}_country`],
  };
}
