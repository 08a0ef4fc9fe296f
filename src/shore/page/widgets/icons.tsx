import type { JSX, VNode } from "preact";

const icons = {
  close: "M6 6l12 12M18 6L6 18",
  goal: "M12 21s-6.500-6.200-6.500-11a6.500 6.500 0 0 1 13 0c0 4.800-6.500 11-6.500 11zM12 8v3.500",
  plan: "M4 19l5-11 6 7 5-10M4 19h.1M9 8h.1M15 15h.1",
  hunt: "M3 12c4-6 11-6 14 0-3 6-10 6-14 0zM17 12l4-4v8zM7.500 11.500h.1",
  census: "M4 7l2 2 3-4M4 16l2 2 3-4M13 7.500h7M13 16.500h7",
  zones: "M4 8l9-4 7 6-3 10-11-2zM9 9.500l5.500 5.500M14.500 9.500L9 15",
  fit: "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5M12 12h.1",
  plus: "M12 5v14M5 12h14",
  minus: "M5 12h14",
  layers: "M12 4l9 5-9 5-9-5zM3 14l9 5 9-5",
  play: "M8 5l11 7-11 7z",
  pause: "M9 5v14M15 5v14",
  hold: "M12 7v13M5 13a7 7 0 0 0 14 0M9 10h6M12 7a2 2 0 1 0-.1 0",
  home: "M4 11l8-7 8 7M6 10v10h12V10",
  steer: "M12 20a8 8 0 1 0-.1 0M12 14a2 2 0 1 0-.1 0M12 14v6M10 12H4M14 12h6",
  stop: "M7 7h10v10H7z",
  exit: "M14 4H5v16h9M10 12h11M17 8l4 4-4 4",
};

export function Icon({ name }: { name: keyof typeof icons }): VNode {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={icons[name]} />
    </svg>
  );
}

export function IconButton(
  props: { icon: keyof typeof icons; label: string } & JSX.IntrinsicElements["button"],
): VNode {
  const { icon, label, ...rest } = props;
  return (
    <button type="button" class="bare" title={label} aria-label={label} {...rest}>
      <Icon name={icon} />
    </button>
  );
}
