import type { Schema } from 'hast-util-sanitize';

const TAGS = `a abbr b blockquote br code dd del details div dl dt em h2 h3 h4 h5 h6 hr i img input ins
  kbd li mark ol p pre q s samp small span strong sub summary sup table tbody td tfoot th thead tr ul var`;

/** What a document may hold. Any other element gives way to its text, and no author's class or style stays. */
export function allowedMarkup(idPrefix: string): Schema {
  return {
    tagNames: TAGS.split(/\s+/),
    strip: [
      'script',
      'style',
      'template',
      'title',
      'textarea',
      'select',
      'svg',
      'math',
      'iframe',
      'noscript',
    ],
    attributes: {
      '*': ['id', 'title', ['align', 'center', 'right'], ['dir', 'ltr', 'rtl', 'auto']],
      a: [['href', /^(https?:\/\/|mailto:|#|\.\.\/)/i], 'rel'],
      img: [['src', /^(\.\.?\/)+content\/\w+\.\w+$/], 'alt', 'width', 'height', 'loading'],
      span: [['className', /^hljs-[-\w]+$/]],
      div: [['className', /^alert-\w+$/]],
      li: [['className', 'task']],
      input: [['type', 'checkbox'], 'disabled', 'checked', 'ariaLabel'],
      ol: ['start'],
      td: ['colSpan', 'rowSpan'],
      th: ['colSpan', 'rowSpan'],
      details: ['open'],
      pre: ['tabIndex'],
      table: ['tabIndex'],
    },
    protocols: {},
    required: { input: { type: 'checkbox', disabled: true } },
    ancestors: { li: ['ul', 'ol'], dd: ['dl'], dt: ['dl'], summary: ['details'] },
    // No id of a document can then be one of the page's, or shadow a global of its script.
    clobber: ['id'],
    clobberPrefix: idPrefix,
  };
}
