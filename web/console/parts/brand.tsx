import type { VNode } from 'preact';

export function Brand(): VNode {
  return (
    <a class="brand" href="/console">
      <svg viewBox="0 0 16 16" aria-hidden="true">
        <rect width="16" height="16" rx="4" />
        <path d="M3.5 3.5h4v4h-4zm5 0h4v9h-4zm-5 5h4v4h-4z" />
      </svg>
      Cubby
    </a>
  );
}
