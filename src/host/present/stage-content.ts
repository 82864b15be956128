import { bytesOf, legible, type Content } from '../../model/content';
import { formatSize } from '../../model/format';
import { hexDump } from '../../model/hex';
import { mimeTypeOf } from '../../model/mime';
import type { StageContent } from '../../model/panel';
import type { Trace } from '../../model/trace';
import { blameLines } from './line-origins';
import { BUNDLE, SOURCE, type Stage } from './stages';

const MAX_HEX_BYTES = 256 * 1024;
const MAX_IMAGE_BYTES = 8 * 1024 * 1024;

/** Text is shown as it is, and binary content as a hex dump. */
export function displayText(content: Content): string {
  return legible(content)?.text ?? hexDump(bytesOf(content), MAX_HEX_BYTES);
}

/** What the panel's editor shows for a stage. `base` is the stage that it is diffed against. */
export function contentOf(
  trace: Trace,
  stage: Stage,
  base: Stage | undefined,
  running: boolean,
): StageContent {
  const { content, language } = stage;
  const key = `${trace.rawRequest}\n${stage.id}`;
  if (!content) return { key, language, isHex: false, remark: whyEmpty(trace, stage, running) };

  const readable = legible(content);
  const remarks = [
    readable?.text === '' && 'Empty',
    readable ? readable.encoding !== 'UTF-8' && readable.encoding : 'Binary',
    content.fullSize && `Cut off: the full size is ${formatSize(content.fullSize)}`,
    stage.id === BUNDLE && 'As generated for this module alone, before tree shaking and minifying',
    stage.role === 'file' &&
      language === 'css' &&
      "This file's part of the extracted CSS, before minifying and without header comments",
  ];
  return {
    key,
    language: readable ? language : 'txt',
    isHex: !readable,
    text: displayText(content),
    base: base?.content && displayText(base.content),
    image: imageUrlOf(trace.resourcePath, content, readable?.text),
    blame:
      readable && stage.input?.content && legible(stage.input.content)
        ? blameLines(stage)
        : undefined,
    remark: remarks.filter(Boolean).join(' · '),
  };
}

function imageUrlOf(file: string, content: Content, text: string | undefined): string | undefined {
  const type = mimeTypeOf(file);
  // A loader may have turned the image into JavaScript.
  const isImageContent =
    type === 'image/svg+xml' ? text?.trimStart().startsWith('<') : text === undefined;
  if (!type.startsWith('image/') || !isImageContent) return undefined;
  const bytes = bytesOf(content);
  return bytes.length > MAX_IMAGE_BYTES
    ? undefined
    : `data:${type};base64,${Buffer.from(bytes).toString('base64')}`;
}

function whyEmpty(trace: Trace, { id, name, call }: Stage, running: boolean): string {
  if (id === SOURCE) return running ? '' : 'There is no source to show.';
  if (!call) {
    if (running) return 'Generating the code…';
    if (trace.error) return 'The chain failed, so the bundler has nothing to generate from.';
    if (!trace.shipped) return 'It was not generated for this trace.';
    return 'This module has no code of its own in the bundle: it is used during the build, or by its URL.';
  }
  const { status, phase, fault } = call.step;
  if (status === 'running') return `Waiting for ${name}…`;
  if (fault?.kind === 'not-content') {
    return `It gave ${fault.received}, which is neither a string nor a Buffer.`;
  }
  return status === 'ok' && phase === 'pitch'
    ? 'Its pitch function returned nothing, so the chain went on.'
    : `${name} gave no output.`;
}
