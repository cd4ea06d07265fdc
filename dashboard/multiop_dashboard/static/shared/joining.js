import { h } from "./dom.js";

/**
 * Shows operators how to join.
 * @param {Setup} setup
 */
export function joining({ urls, join_link, join_qr, station_key }) {
  return [
    h("img", { src: join_qr, alt: "QR code of the join link" }),
    h(
      "p",
      {},
      "Operators scan this, or open ",
      h("a.mono", { href: join_link, id: "join-link" }, `${urls[0]}/log`),
    ),
    h("p", {}, "and type the station key ", h("b.mono", {}, station_key)),
    urls.length > 1 && h("p.muted", {}, `This computer is also ${urls.slice(1).join(", ")}`),
  ];
}
