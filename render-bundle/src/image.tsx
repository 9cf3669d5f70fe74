// Public: runs everywhere.
import type { ComponentProps, ReactNode } from "react";
import { withBase } from "./shared/path-base.ts";

/** What `import photo from "./photo.jpg?image"` gives. */
export interface ImageFile {
  src: string;
  /** Empty for a file that is kept as it is, such as an SVG. */
  srcSet: string;
  width: number;
  height: number;
}

interface CommonProps extends Omit<ComponentProps<"img">, "src" | "srcSet" | "width" | "height"> {
  /** Empty for one that is only decoration. */
  alt: string;
  /** For the first, large image of a page: it is preloaded, where others wait until they are near. */
  priority?: boolean;
}

interface FileProps extends CommonProps {
  src: ImageFile;
  /** Give one, and the other follows from the file. */
  width?: number;
  height?: number;
  loader?: never;
}

interface UrlProps extends CommonProps {
  src: string;
  width: number;
  height: number;
  /** Gives the URL of the image at a width, from a service that scales it. */
  loader?: (image: { src: string; width: number }) => string;
}

export type ImageProps = FileProps | UrlProps;

type Shown = Omit<ImageFile, "srcSet"> & { srcSet?: string };

const loaderWidths = [320, 480, 640, 828, 1200, 1600, 1920, 2560];
const withinItsParent = { maxWidth: "100%", height: "auto" };

/**
 * An image that keeps its room while it loads, at a size that fits the screen.
 * @example
 * <Image src={photo} alt="A walnut metronome" sizes="50vw" priority />
 */
export function Image(props: ImageProps): ReactNode {
  const { src: _src, loader: _loader, priority = false, alt, ...rest } = props;
  const image = isFile(props) ? scaled(props) : fromUrl(props);
  return (
    <img
      alt={alt}
      // React preloads each image of the first HTML that is not lazy.
      loading={priority ? "eager" : "lazy"}
      fetchPriority={priority ? "high" : undefined}
      decoding="async"
      sizes={image.srcSet && `(max-width: ${image.width}px) 100vw, ${image.width}px`}
      style={rest.className ? undefined : withinItsParent}
      {...rest}
      {...image}
    />
  );
}

function isFile(props: ImageProps): props is FileProps {
  return typeof props.src === "object";
}

function scaled({ src, width, height }: FileProps): Shown {
  const ratio = src.width / src.height;
  const shownWidth = width ?? (height ? Math.round(height * ratio) : src.width);
  return {
    ...src,
    srcSet: src.srcSet || undefined,
    width: shownWidth,
    height: height ?? Math.round(shownWidth / ratio),
  };
}

function fromUrl({ src, width, height, loader }: UrlProps): Shown {
  if (!width || !height) {
    throw new Error(
      `<Image src="${src}"> needs a width and a height. To have them from a file, end its import in ?image.`,
    );
  }
  // An imported file's URL is complete.
  if (!loader) return { src: src.includes("/_fermata/") ? src : withBase(src), width, height };
  const widths = [...loaderWidths.filter((one) => one < 2 * width), 2 * width];
  const srcSet = widths.map((one) => `${loader({ src, width: one }).replaceAll(" ", "%20")} ${one}w`).join(", ");
  return { src: loader({ src, width }), srcSet, width, height };
}
