import { isWebUrl } from '../model/urls.ts';
import { shorten } from '../util/text.ts';
import { objectsIn, textsIn } from './contributions.ts';
import { isObject, type JsonObject } from './package-json.ts';

const textIn = (value: unknown, key?: string) =>
  textsIn(isObject(value) && key ? value[key] : value)[0];

/**
 * The gallery's properties that a lock does not have, as vsce works them out from a package.json. Their keys lack
 * the prefix `Microsoft.VisualStudio.`, and those with the usual value are left out.
 */
export async function galleryPropertiesOf(manifest: JsonObject): Promise<Record<string, string>> {
  const { bugs, qna, galleryBanner: banner } = manifest;
  const written = textIn(manifest.repository, 'url');
  const host =
    written && (await import('hosted-git-info')).default.fromUrl(written, { noGitPlus: true });
  const repository = host ? host.https() : written;
  const email = isObject(bugs) && textIn(bugs.email);
  const links = {
    'Services.Links.Source': repository,
    'Services.Links.Getstarted': repository,
    [`Services.Links.${host && host.type === 'github' ? 'GitHub' : 'Repository'}`]: repository,
    'Services.Links.Support':
      textIn(bugs, 'url') ?? (email ? `mailto:${email}` : host && host.bugs()),
    'Services.Links.Learn': textIn(manifest.homepage) ?? (host && host.docs()),
    'Services.CustomerQnALink': textIn(qna),
    'Code.SponsorLink': textIn(manifest.sponsor, 'url'),
  };
  const languages = objectsIn(objectsIn(manifest.contributes)[0]?.localizations).flatMap(
    (it) => textIn(it.localizedLanguageName ?? it.languageName ?? it.languageId) ?? [],
  );
  const texts = {
    'Code.LocalizedLanguages': languages.join(),
    'Services.Branding.Color': textIn(objectsIn(banner)[0]?.color),
    'Services.Branding.Theme': textIn(objectsIn(banner)[0]?.theme),
    'Services.GitHubFlavoredMarkdown': manifest.markdown === 'standard' && 'false',
    'Services.Content.Pricing': textIn(manifest.pricing),
    'Services.EnableMarketplaceQnA':
      (qna === 'marketplace' || qna === false) && String(qna !== false),
  };
  // An editor opens a link of any scheme, its own commands included.
  const followable = Object.entries(links).map(([key, url = '']) => [
    key,
    isWebUrl(url) ? url.replace(/^(https?:\/\/)[^/@]*@/i, '$1') : /^mailto:\S+$/.exec(url)?.[0],
  ]);
  return Object.fromEntries(
    [...followable, ...Object.entries(texts)].flatMap(([key = '', value]) =>
      value ? [[key, shorten(value, 1000)]] : [],
    ),
  );
}
