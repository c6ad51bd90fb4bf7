import { createApp } from 'astro/app/entrypoint';
import { localsFor, type RenderPage } from './page.ts';

const app = createApp({ streaming: false });

/** One route draws every page from its locals, so the address asked for never matters. */
export const renderPage: RenderPage = async (page) => {
  const response = await app.render(new Request('http://localhost/'), { locals: localsFor(page) });
  if (!response.ok) throw new Error(`The page "/${page.path}" could not be rendered.`);
  return response.text();
};
